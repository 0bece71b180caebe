package io.github.xqrest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.jdbc.core.JdbcTemplate;

/** Indexes can be listed and dropped, and the application's own code always finds room for its own. */
@Slow
@ExtendWith(OutputCaptureExtension.class)
abstract class IndexRoomContract {
    private static final String FIND =
            "declare %rest:path('/find/{$k}') function t:find($k as xs:string) { count(collection('d')/o[@k = $k]) };";

    private String url;
    private Server server;

    abstract String newDatabase();

    @BeforeEach
    void start() {
        url = newDatabase();
        server = Server.start(
                Server.temporaryFolder(),
                StoreContract.settings(url, "management.endpoints.web.exposure.include=xqrest"));
        server.evaluate("(1 to 40) ! db:put('d', <o k='k{.}' j='k{. + 1}'>tea</o>, . || '.xml')")
                .is(200);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private static List<String> indexesOf(Server instance) {
        DocumentStore store = instance.bean(DocumentStore.class);
        assertThat(store.awaitIndexes(Patience.FOR_A_CONDITION)).isTrue();
        return store.indexes().stream().map(IndexStatus::on).toList();
    }

    private int rowsOf(String table) {
        return server.bean(JdbcTemplate.class).queryForObject("select count(*) from " + table, Integer.class);
    }

    @Test
    void evaluatedCodeGetsOnlyHalfOfTheIndexes(CapturedOutput log) {
        String flood = "sum((1 to 1100) ! xquery:eval('count(collection(\"d\")/o[@a' || . || ' = \"x\"])'))";
        server.evaluate(flood).is("0");
        assertThat(indexesOf(server)).hasSize(512);
        assertThat(log).contains("no room for more indexes of evaluated code");
        server.functions(FIND);
        assertThat(indexesOf(server)).hasSize(513).contains("o/@k");
    }

    @Test
    void declaredCodeDisplacesOthersInAStoreThatIsFull() {
        server.bean(JdbcTemplate.class)
                .batchUpdate(
                        "insert into xqrest_index values (?, 'ATTRIBUTE', '{}o', ?, 'TEXT', 1, 0)",
                        IntStream.rangeClosed(1, 1023)
                                .mapToObj(n -> new Object[] {n, "{}a" + n})
                                .toList());
        server.functions(
                FIND
                        + "declare function t:in($all) { count($all/o[@j = 'k7']) }; declare %rest:path('/passed') function t:passed() { t:in#1(collection('d')) };");
        server.get("/passed").is("1");
        assertThat(indexesOf(server)).hasSize(1023).contains("o/@k", "o/@j");
        server.get("/find/k7").is("1");
    }

    /** The other instance still has the dropped index in its catalog, and a new index takes its number. */
    @Test
    void noInstanceUsesAnIndexThatHasBeenDropped() {
        try (Server other = Server.start(Server.temporaryFolder(), StoreContract.settings(url))
                .functions(FIND)) {
            assertThat(indexesOf(other)).containsExactly("o/@k");
            other.get("/find/k7").is("1");
            server.evaluate("xqrest:indexes() ! (?on, ?ready, ?percent)").is("o/@k true 100");
            server.send("DELETE", "/actuator/xqrest/indexes?on=o/@none").is(404);
            server.send("DELETE", "/actuator/xqrest/indexes?on=o/@k").is(204);
            assertThat(indexesOf(server)).isEmpty();
            assertThat(rowsOf("xqrest_key") + rowsOf("xqrest_index")).isZero();
            server.evaluate("db:put('d', <o k='k7'/>, 'new.xml'), count(collection('d')/o[@j = 'k7'])")
                    .is("1");
            assertThat(indexesOf(server)).containsExactly("o/@j");
            other.get("/find/k7").is("2");
            assertThat(indexesOf(other)).containsExactly("o/@j", "o/@k");
            other.get("/find/k7").is("2");
        }
    }

    @Test
    void theIndexesOfSearchCanBeDroppedAndComeBack() {
        String search =
                "count(cts:search(doc(), 'tea')), count(cts:search(doc(), cts:element-attribute-value-query(xs:QName('o'), xs:QName('k'), 'k7')))";
        server.evaluate(search).is("40 1");
        assertThat(indexesOf(server)).hasSize(2);
        server.evaluate("xqrest:indexes() ! xqrest:drop-index(?on)").is(200);
        assertThat(indexesOf(server)).isEmpty();
        assertThat(rowsOf("xqrest_write") + rowsOf("xqrest_field_value")).isZero();
        server.evaluate("db:put('d', <o k='k7'>coffee</o>, '1.xml'), xqrest:drop-index('words')")
                .failsWith("no index on words");
        server.evaluate("db:put('d', <o k='k7'>coffee</o>, '1.xml')").is(200);
        server.evaluate(search).is("39 2");
        assertThat(indexesOf(server)).hasSize(2);
        server.evaluate(search).is("39 2");
    }

    @Test
    void databasesAndCollectionsThatAreGoneLeaveNoVersionBehind() {
        server.bean(JdbcTemplate.class)
                .batchUpdate(
                        "insert into xqrest_change (place, stamp) values (?, 7)",
                        IntStream.range(0, 600)
                                .mapToObj(n -> new Object[] {"F/old" + n})
                                .toList());
        server.evaluate("(1 to 50) ! xdmp:document-insert('/t' || . || '/a.xml', <a/>, (), 'c' || .)")
                .is(200);
        String counts = "count(collection('t1')), count(collection('c1')), count(collection('d')), count(collection())";
        server.evaluate(counts).is("1 1 40 90");
        server.evaluate("(1 to 50) ! db:drop('t' || .)").is(200);
        indexesOf(server);
        assertThat(rowsOf("xqrest_change")).isLessThan(20);
        server.evaluate(counts).is("0 0 40 40");
        server.evaluate("xdmp:document-insert('/t1/b.xml', <b/>, (), 'c1')").is(200);
        server.evaluate(counts).is("1 1 40 41");
    }
}
