package io.github.xqrest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.store.sql.StoreJdbc;
import io.github.xqrest.support.Log;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Slow
class H2SearchCostTest {
    private Server server;

    @BeforeAll
    void start() {
        server = Server.start(Server.temporaryFolder(), StoreContract.settings("jdbc:h2:mem:search-cost"));
        server.evaluate("""
                for $n in 1 to 1200 return xdmp:document-insert('/d' || $n idiv 100 || '/' || $n || '.xml',
                  <a><t>t{$n mod 2}</t><t>T{$n mod 2}</t> w{$n mod 12}</a>, (), ('c' || $n mod 12, 'all')),
                count(cts:search(doc(), cts:and-query(('w1', cts:element-value-query(xs:QName('t'), 't1')))))""").is("100");
        assertThat(server.bean(DocumentStore.class).awaitIndexes(Duration.ofMinutes(1)))
                .isTrue();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            cts:word-query('w1')                                                                               | 100
            cts:word-query(('w1', 'w2', 'w3'))                                                                 | 300
            cts:element-value-query(xs:QName('t'), 't1')                                                       | 600
            cts:and-query((cts:collection-query('all'), cts:word-query(('w1', 'w2'))))                         | 200
            cts:and-query((cts:not-query('w1'), cts:collection-query(('all', (0 to 8) ! concat('c', .)))))     | 1100
            cts:and-query((cts:directory-query('/d3/'), cts:element-value-query(xs:QName('t'), ('t0', 't1')))) | 100
            """)
    void anEstimateCountsEachMatchOnce(String query, int found) {
        server.evaluate("xdmp:estimate(cts:search(doc(), " + query + "))").is(String.valueOf(found));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            cts:directory-query('/d3/')                    | 100  | false
            cts:document-query(('/d0/1.xml', '/d0/2.xml')) | 2    | false
            cts:directory-query('/', 'infinity')           | 1200 | true
            """)
    void aListingGoesThroughALargeCollectionOnlyIfItsUrisAreManyToo(String uris, int found, boolean goesThrough) {
        String listing = "count(cts:search(doc(), cts:and-query((cts:collection-query('all'), " + uris + "))))";
        List<String> statements = Log.of(
                StoreJdbc.class.getName(),
                "http-",
                () -> server.evaluate(listing).is(String.valueOf(found)));
        assertThat(statements)
                .filteredOn(statement -> statement.contains("SELECT d.id FROM") && statement.contains("c.name = ?"))
                .singleElement()
                .matches(statement -> statement.contains("FROM (SELECT document_id") == goesThrough);
    }
}
