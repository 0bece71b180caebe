package io.github.xqrest.autoconfigure;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

/** Starts the starter in a process whose class path really lacks the optional libraries. */
@Slow
class OptionalDependenciesTest {
    private static final String MODULE = """
            module namespace a = 'urn:a';
            declare %rest:path('/a') function a:a() { 'served', count(xqrest:user()), count(xqrest:csrf-token()) };
            declare %rest:path('/guarded') %xqrest:roles('admin') function a:guarded() { 'secret' };
            declare %rest:POST('{$query}') %rest:path('/run') function a:run($query) { try { xquery:eval($query) } catch * { $err:description } };
            declare %rest:path('/store') function a:store() { try { db:list(), 'stored' } catch * { $err:description } };""";

    @org.springframework.context.annotation.Configuration(proxyBeanMethods = false)
    @EnableAutoConfiguration
    static class Bare {}

    private static ServerProcess without(String jars) throws IOException, InterruptedException {
        Path root = Server.temporaryFolder();
        Files.writeString(root.resolve("a.xqm"), MODULE);
        return new ServerProcess(
                Bare.class,
                jar -> !jar.matches("(" + jars + ").*\\.jar"),
                root,
                "spring.autoconfigure.exclude="
                        + (jars.contains("security")
                                ? ""
                                : "org.springframework.boot.security.autoconfigure.web.servlet.ServletWebSecurityAutoConfiguration,org.springframework.boot.security.autoconfigure.actuate.web.servlet.ManagementWebSecurityAutoConfiguration"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                ".*actuator|.*health|spring-boot.*micrometer|micrometer-(core|jakarta)",
                "springdoc|swagger",
                ".*security"
            })
    void servesWithoutEachIntegration(String jars) throws Exception {
        try (ServerProcess server = without(jars)) {
            server.request("GET", "/a").send().is("served 0 0");
            server.request("GET", "/guarded").send().is(403).lacks("secret");
        }
    }

    @Test
    void withNoneOfThemAStoreFunctionSaysWhatToAdd() throws Exception {
        try (ServerProcess server = without(
                ".*actuator|.*health|spring-boot.*micrometer|micrometer-(core|jakarta)|springdoc|swagger|.*security|.*jdbc|spring-tx|.*transaction|.*persistence|.*-sql|Hikari|h2|spring-test|spring-boot.*-test")) {
            server.request("GET", "/a").send().is("served 0 0");
            server.request("GET", "/store").send().has("spring-boot-starter-jdbc");
        }
    }

    @Test
    void withoutIcuOnlyWhatNeedsItFailsAndSaysSo() throws Exception {
        try (ServerProcess server = without("icu4j|.*security")) {
            Function<String, Answer> run = query -> server.request("POST", "/run")
                    .body("text/plain;charset=UTF-8", query)
                    .send();
            run.apply("format-date(xs:date('2026-05-01'), '[MNn]'), format-integer(2, 'w'), sort(('b', 'a'))")
                    .is("May two a b");
            run.apply("db:put('d', <a>Köln tea</a>, 'a.xml'), string(doc('d/a.xml')), cts:contains(<a>tea</a>, 'tea')")
                    .is("Köln tea true");
            run.apply("""
                string(xslt:transform(<r><a>b</a><a>a</a></r>, <xsl:stylesheet xmlns:xsl='http://www.w3.org/1999/XSL/Transform' version='3.0'>
                  <xsl:template match='r'><xsl:for-each select='a'><xsl:sort select='.'/><xsl:value-of select='.'/></xsl:for-each></xsl:template>
                </xsl:stylesheet>))""").is("ab");
            run.apply("compare('a', 'b', 'http://www.w3.org/2013/collation/UCA?lang=de')")
                    .has("needs ICU4J");
            run.apply("format-date(xs:date('2026-05-01'), '[MNn]', 'de', (), ())")
                    .has("needs ICU4J");
            run.apply("cts:contains(<a>Köln</a>, 'koln')").has("needs ICU4J");
            run.apply("cts:contains(<a>ภาษา</a>, 'a')").has("needs ICU4J");
        }
    }
}
