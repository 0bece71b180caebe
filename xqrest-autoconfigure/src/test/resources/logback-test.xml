<configuration>
  <include resource="org/springframework/boot/logging/logback/defaults.xml"/>
  <include resource="org/springframework/boot/logging/logback/console-appender.xml"/>
  <logger name="xquery" level="INFO"/>
  <appender name="WARNINGS" class="io.github.xqrest.support.Warnings"/>
  <root level="WARN">
    <appender-ref ref="WARNINGS"/>
    <appender-ref ref="CONSOLE"/>
  </root>
</configuration>
