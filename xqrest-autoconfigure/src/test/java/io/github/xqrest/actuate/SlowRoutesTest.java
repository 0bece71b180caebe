package io.github.xqrest.actuate;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.JsonPath;
import io.github.xqrest.engine.index.ScanCause;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a developer is told about a slow route. */
class SlowRoutesTest {
    private static final String ENDLESS = """

      declare function t:count($n) {
        if ($n < 0) then 0 else t:count($n + 1)
      };
      declare %rest:path('/slow') function t:slow() {
        <p>{ t:count(0) }</p>
      };""";
    private static final String ORDERS = """
      declare %rest:path('/fill') function t:fill() { (1 to 40) ! db:put('slow', <o id='{.}'><n>x{.}</n></o>, . || '.xml') };
      declare function t:fits($o) { $o/@id = '7' or $o/n ! t:fits(.) };
      """;

    private static Server filled(String functions) {
        Server server = Server.shared("management.endpoints.web.exposure.include=*", "xqrest.profiler.enabled=true")
                .functions(ORDERS + functions);
        server.get("/fill").is(200);
        assertThat(server.bean(DocumentStore.class).awaitIndexes(Duration.ofMinutes(1)))
                .isTrue();
        server.bean(DocumentStore.class).cache().invalidateAll();
        return server;
    }

    @Test
    void aTimeOutIsLoggedWithTheStack() {
        Answer answer = Server.hurried().functions(ENDLESS).get("/slow").is(503).lacks("test.xqm");
        assertThat(answer.warnings())
                .containsSubsequence("/slow ran out of time", "at /test.xqm, line 3", "at /test.xqm, line 6");
    }

    @Test
    void aBrowserIsShownWhereTheTimeRanOutWhileReloadingIsOn() {
        Server.shared("xqrest.limits.timeout=300ms", "xqrest.reload.enabled=true")
                .functions(ENDLESS)
                .get("/slow", "Accept", "text/html")
                .is(503)
                .has("<mark data-line=3>", "Called from /test.xqm, line 6", "xqrest-profile");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            sum(collection('slow')/o/@id)                                     | NO_TEST
            collection('slow')/o[contains(n, 'x7')]                           | SUBSTRING
            for $o in collection('slow')/o where starts-with($o/n, 'x7') return $o | SUBSTRING
            collection('slow')/o[not(@id = '7')]                              | NEGATION
            collection('slow')/o[@id != '7']                                  | NEGATION
            collection('slow')/o[lower-case(n) = 'x7']                        | FUNCTION_AROUND_PATH
            collection('slow')/o[t:fits(.)]                                   | OWN_FUNCTION
            (collection('slow')/o)[position() mod 2 = 1][@id = '7']           | POSITION
            collection('slow')/o[@* = '7']                                    | UNNAMED
            collection('slow')/o[@id = n]                                     | NO_COMPARISON
            """)
    void aPathThatScansIsListedWithItsCause(String path, ScanCause cause) {
        Server server = filled("declare %rest:path('/read') function t:read() { <r>{ " + path + " }</r> };");
        server.get("/read").is(200);
        assertThat(JsonPath.<List<Map<String, Object>>>read(
                        server.get("/actuator/xqrest/indexes").text(), "$.scans[?(@.scanned > 0)]"))
                .singleElement()
                .satisfies(scan -> assertThat(scan)
                        .containsEntry("line", 3)
                        .containsEntry("scanned", 1)
                        .containsEntry("reason", cause.reason())
                        .containsEntry("remedy", cause.remedy()));
    }

    @Test
    void aProfileCountsCallsDocumentsAndIndexes() {
        Server server = filled("""
          declare function t:order($id) { collection('slow')/o[@id = $id] };
          declare function t:fib($n) { if ($n < 2) then $n else t:fib($n - 1) + t:fib($n - 2) };
          declare %rest:path('/page') function t:page() { <p>{ t:order('7'), t:order('8'), t:fib(10) (: <script> :) }</p> };
          declare %rest:path('/scan') function t:scan() { count(collection('slow')/o[contains(n, '<script>')]) };
          declare %rest:path('/closed') function t:closed() { web:error(403, 'no') };""");
        assertThat(server.get("/page?xqrest-profile")
                        .is(200)
                        .withType("text/html")
                        .text())
                .contains("Status 200", "2 read. 2 had to be parsed, 0 of them", "Index</b> o/@id = ?")
                .containsPattern("t:fib#1</code><br><small>/test.xqm, line 4</small><td class=n>177<")
                .containsPattern("t:order#1</code><br><small>/test.xqm, line 3</small><td class=n>2<");
        server.get("/scan?xqrest-profile")
                .has("40 read", "Scan</b> " + ScanCause.SUBSTRING.reason())
                .lacks("<script>");
        server.get("/page").has("<n>x8</n></o>55</p>");
        server.get("/closed?xqrest-profile").is(403).lacks("t:closed");
        server.get("/actuator/health?xqrest-profile").has("UP");
    }

    @Test
    void theParameterMeansNothingUnlessProfilingIsOn() {
        Server.shared()
                .functions("declare %rest:path('/x') function t:x() { 'x' };")
                .get("/x?xqrest-profile")
                .is("x");
    }
}
