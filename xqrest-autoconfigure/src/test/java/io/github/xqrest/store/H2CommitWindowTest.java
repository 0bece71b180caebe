package io.github.xqrest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.test.util.ReflectionTestUtils;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * H2 shows the rows of a commit before it marks their tables as changed. In between, a connection would repeat its last result
 * for one statement and give new rows for another. This holds a commit at that point.
 */
@Slow
class H2CommitWindowTest {
    private static final String ROUTES = """
            declare %rest:path('/a') %rest:query-param('more', '{$more}') function t:a($more) {
              let $a := string(doc('/d/a.xml'))
              return ($a, if ($a and $more) then xdmp:document-get-collections('/d/a.xml'))
            };
            declare %rest:path('/count') function t:count() {
              count(xdmp:directory('/d/')), xdmp:document-get-collections('/d/a.xml')
            };
            declare %rest:path('/writer') function t:writer() {
              count(xdmp:directory('/d/other/')), if (request:parameter('never')) then xdmp:document-delete('/never')
            };""";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /a      | /a        | new
            /a      | /a?more=1 | new new
            /writer | /count    | 2 new
            """)
    void aReaderSeesTheWholeCommit(String before, String within, String expected) {
        try (Server server = Server.start(
                Server.temporaryFolder(),
                StoreContract.settings(
                        "jdbc:h2:file:" + Server.temporaryFolder().resolve("store"),
                        // The writer holds one connection, so all readers get the other.
                        "spring.datasource.hikari.maximum-pool-size=2"))) {
            XQueryClient client = server.functions(ROUTES).bean(XQueryClient.class);
            client.query("xdmp:document-insert('/d/a.xml', <a>old</a>, (), 'old')")
                    .run();
            server.get("/count").is("1 old");
            IntStream.range(0, 10).forEach(run -> server.get("/a").is("old"));
            List<String> seen = new ArrayList<>();
            server.bean(TransactionTemplate.class).executeWithoutResult(status -> {
                client.query("xdmp:document-insert('/d/a.xml', <a>new</a>, (), 'new'),"
                                + " xdmp:document-insert('/d/b.xml', <b/>)")
                        .run();
                TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                    @Override
                    public void beforeCompletion() {
                        // The first fills caches of ours, with statements that end what H2 remembers.
                        server.get(before).is(200);
                        server.get(before).is(200);
                        showRows(server.bean(JdbcTemplate.class));
                        seen.add(server.get(within).text());
                    }
                });
            });
            assertThat(seen).containsExactly(expected);
        }
    }

    private static void showRows(JdbcTemplate jdbc) {
        jdbc.execute((Connection connection) -> {
            SessionLocal session =
                    (SessionLocal) connection.unwrap(JdbcConnection.class).getSession();
            session.getTransaction().commit();
            ReflectionTestUtils.setField(session, "transaction", null);
            return session;
        });
    }
}
