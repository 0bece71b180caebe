package io.github.xqrest.engine.limits;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A route or a job has the time that {@code %xqrest:timeout} gives it, and all others keep that of the property. */
class DeclaredTimeoutTest {
    private static final String ENDLESS = "count((1 to 2000000000)[string() = 'x'])";

    @Test
    void aRouteMayHaveLessTimeThanTheOthers() {
        Server.shared()
                .functions("declare %rest:path('/x') %xqrest:timeout('100ms') function t:x() { " + ENDLESS + " };")
                .get("/x")
                .is(503)
                .has("%xqrest:timeout");
    }

    @Slow
    @Test
    void aRouteMayHaveMoreTimeThanTheOthers() {
        Server server = Server.hurried().functions("""
                declare %rest:path('/long') %xqrest:timeout('10m') function t:long() { prof:sleep(700), db:put('d', <a/>, 'a.xml'), count(db:get('d')) };
                declare %rest:path('/short') function t:short() { ENDLESS };""".replace("ENDLESS", ENDLESS));
        server.get("/long").is("1");
        server.get("/short").is(503).has("xqrest.limits.timeout");
    }

    @Slow
    @Test
    void aJobTakesItsLimitFromAProperty() throws IOException {
        Path root = Server.temporaryFolder();
        Files.writeString(root.resolve("t.xqm"), """
                module namespace t = 'urn:test';
                declare %xqrest:startup %xqrest:timeout('${import.timeout}') function t:load() { prof:sleep(700), db:put('d', <a/>, 'a.xml') };
                declare %rest:path('/count') %xqrest:timeout('PT10M') function t:count() { count(db:get('d')) };""");
        try (Server server = Server.start(root, "xqrest.limits.timeout=300ms", "import.timeout=10m")) {
            server.get("/count").is("1");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            %rest:path('/x') %xqrest:timeout('soon')                      | a duration such as
            %rest:path('/x') %xqrest:timeout('0s')                        | more than zero
            %rest:path('/x') %xqrest:timeout('21d')                       | at most 20 days
            %rest:path('/x') %xqrest:timeout('${unset}')                  | has to be set
            %rest:path('/x') %xqrest:timeout                              | timeout
            %rest:path('/x') %xqrest:timeout('1m') %xqrest:timeout('2m')  | twice
            %rest:error('*') %xqrest:timeout('1m')                        | has no effect
            %xqrest:timeout('1m')                                         | has no effect
            """)
    void aLimitThatCannotBeKeptIsRefused(String annotations, String message) {
        assertThat(Server.shared().problemsOfFunctions("declare " + annotations + " function t:x() { 1 };"))
                .contains(message);
    }
}
