package io.github.xqrest.engine.xml;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.lang.ref.WeakReference;
import java.util.stream.IntStream;
import net.sf.saxon.om.NamePool;
import net.sf.saxon.om.NamespaceUri;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No sequence of documents uses up the names that Saxon can remember. */
@Slow
class NameBudgetTest {
    private static final Server server = Server.start(Server.temporaryFolder()).functions("""
            declare %rest:POST('{$b}') %rest:path('/last') function t:last($b as document-node()) { name(($b//node()[name()], $b//@* except $b//@type)[last()]) };
            declare %rest:POST('{$q}') %rest:path('/run') function t:run($q) { xquery:eval($q) };""");

    @AfterAll
    static void stop() {
        server.close();
    }

    private static Xml xml() {
        return server.application().current().services().engine().xml();
    }

    private static String many(int count, String pattern) {
        return IntStream.range(0, count)
                .mapToObj(n -> pattern.replace("#", String.valueOf(n)))
                .collect(joining());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            application/xml  | <r><refused/>              | <r><accepted1/></r>    | accepted1
            application/xml  | <r refused='1'>            | <r accepted2='1'/>     | accepted2
            application/xml  | <r><?refused?>             | <r><?accepted3 x?></r> | accepted3
            application/json | {"refused": 1, }           | {"accepted4": ""}       | accepted4
            """)
    void aRefusedBodySpendsNoName(String type, String refused, String accepted, String name) {
        server.post("/last", type, refused).is(400);
        assertThat(xml().configuration().getNamePool().getFingerprint(NamespaceUri.NULL, "refused"))
                .isEqualTo(-1);
        server.post("/last", type, accepted).is(name);
    }

    @Test
    void oneBodyHasLimitsAndAStoredDocumentHasNone() {
        server.post("/last", "application/xml", "<r>" + many(50_001, "<one#/>") + "</r>")
                .is(400)
                .has("too many different names");
        server.post("/last", "application/xml", "<r>" + many(500, "<" + "n".repeat(10_000) + "#/>") + "</r>")
                .is(400)
                .has("too long");
        server.post("/last", "application/xml", "<r>" + many(40_000, "<a xmlns:p='urn:#'/>") + "</r>")
                .is(400)
                .has("namespace declarations");
        server.post("/last", "application/xml", "<r>" + many(2_000, "<a xmlns:p='urn:#'/>") + "</r>")
                .is("a");
    }

    @Test
    void theEngineIsRenewedBeforeThePoolIsFullAndTheOldOneGoes() throws InterruptedException {
        server.post(
                        "/run",
                        "text/plain",
                        "db:put('d', <log xmlns='urn:log'>{ (1 to 60000) ! element { 'k' || . } {} }</log>, 'a.xml')")
                .is(200);
        WeakReference<NamePool> oldPool =
                new WeakReference<>(xml().configuration().getNamePool());
        for (int round = 0; round < 24; round++) {
            server.post("/last", "application/xml", "<r>" + many(49_000, "<n" + round + "x#/>") + "</r>")
                    .is("n" + round + "x48999");
        }
        server.post("/run", "text/plain", "count(doc('d/a.xml')/Q{urn:log}log/*)")
                .is("60000");
        for (int attempt = 0; attempt < 600 && oldPool.get() != null; attempt++) {
            System.gc();
            Thread.sleep(100);
        }
        assertThat(oldPool.get()).isNull();
        server.post("/run", "text/plain", "count(doc('d/a.xml')/Q{urn:log}log/*)")
                .is("60000");
    }

    @Test
    void aQueryThatFillsThePoolFailsAlone() {
        server.post("/run", "text/plain", "count((1 to 1100000) ! element { 'q' || . } {}[name() = 'x'])")
                .is(503)
                .withHeader("Retry-After", "2");
        server.post("/last", "application/xml", "<afterwards/>").is("afterwards");
    }
}
