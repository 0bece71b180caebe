server:
  address: 127.0.0.1

spring:
  application:
    name: catalogue
  datasource:
    url: jdbc:h2:file:./data/catalogue
  security:
    # Spring Boot makes up a password at each start and logs it. To choose one, set SPRING_SECURITY_USER_PASSWORD.
    user:
      name: editor
      roles: editor

xqrest:
  limits:
    body-size: 2MB
    timeout: 10s

catalogue:
  words-per-minute: 200

management:
  endpoints:
    web:
      exposure:
        include: health, metrics, mappings, xqrest

springdoc:
  api-docs:
    enabled: true
  swagger-ui:
    enabled: true

---
spring:
  config:
    activate:
      on-profile: postgres
  datasource:
    # The user and password come from SPRING_DATASOURCE_USERNAME and SPRING_DATASOURCE_PASSWORD.
    url: jdbc:postgresql://localhost/catalogue
    hikari:
      # How long a request waits for a database that is down, before it gets 503.
      connection-timeout: 3000

xqrest:
  store:
    initialize-schema: always
