package io.github.xqrest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import io.github.xqrest.support.TestApplication;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** A collection of documents that are too small to be paged, and whose trees exceed the heap. */
@Slow
class LargeCollectionTest {
    @Test
    void scansHoldOnlyAWindowAndAQueryThatHoldsAllGets503() throws IOException, InterruptedException {
        Path root = Server.temporaryFolder();
        Files.writeString(
                root.resolve("t.xqm"),
                "module namespace t = 'urn:t'; declare %rest:POST('{$q}') %rest:path('/run') function t:run($q) { xquery:eval($q) };");
        try (ServerProcess server = new ServerProcess(
                TestApplication.class,
                jar -> true,
                root,
                "-Xmx128m",
                // It parses half a gigabyte, for which the optimizing compiler pays off.
                "-XX:TieredStopAtLevel=4",
                "xqrest.store.cache-size=4MB",
                "spring.datasource.url=jdbc:h2:file:" + Server.temporaryFolder().resolve("store"))) {
            Function<String, Answer> run = query ->
                    server.request("POST", "/run").body("text/plain", query).send();
            // One character beyond the BMP makes Saxon hold three bytes for each, so there is less to parse.
            for (int batch = 0; batch < 20; batch++) {
                run.apply(
                                "let $d := <o><n>1</n><text>{ string-join((1 to 3500) ! 'thursday ') }&#x1D11E;</text></o> return (1 to 90) ! db:put('big', $d, '"
                                        + batch + "-' || . || '.xml')")
                        .is(200);
            }
            for (String scan : List.of(
                    "sum(collection('big')/o/n)",
                    "count(collection('big')//*[. = '1' or n]//n)",
                    "sum(for $o in db:get('big')/o where $o/n != 2 return $o/n * 1)",
                    "let $all := collection('big')/o return (sum($all/n) + count($all/text)) div 2",
                    "sum(uri-collection('big') ! doc(.)/o/number(n))",
                    "let $first := collection('big')[1] return sum(collection('big')/o/n)[$first is doc(base-uri($first))]")) {
                assertThat(run.apply(scan).text()).as(scan).isEqualTo("1800");
            }
            run.apply("count(for $o in collection('big')/o order by $o/n return $o/text)")
                    .is(503)
                    .has("memory");
            run.apply("count(collection('big'))").is("1800");
        }
    }
}
