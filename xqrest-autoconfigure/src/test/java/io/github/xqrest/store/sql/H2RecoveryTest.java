package io.github.xqrest.store.sql;

import static io.github.xqrest.support.Patience.onceAvailable;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.sql.Connection;
import org.h2.engine.Database;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;

@Slow
class H2RecoveryTest {
    private static final String ROUTES = """
            declare %rest:path('/put/{$name}') function t:put($name) { db:put('d', <a/>, $name) };
            declare %rest:path('/list') function t:list() { db:list('d') };""";

    private Server server;

    @BeforeEach
    void start() {
        server = Server.start(
                        Server.temporaryFolder(),
                        "spring.datasource.url="
                                + FullDisk.url(Server.temporaryFolder().resolve("store")),
                        "spring.datasource.hikari.minimum-idle=0",
                        "spring.datasource.hikari.connection-timeout=1500",
                        "management.health.db.enabled=false")
                .functions(ROUTES);
        onceAvailable(() -> server.get("/put/a.xml")).is(200);
    }

    @AfterEach
    void stop() {
        FullDisk.setFull(false);
        server.close();
    }

    private Database database() {
        return server.bean(JdbcTemplate.class)
                .execute((Connection connection) ->
                        ((SessionLocal) connection.unwrap(JdbcConnection.class).getSession()).getDatabase());
    }

    private void worksAgainWithOurSettings(Database before) {
        onceAvailable(() -> server.get("/put/c.xml")).is(200);
        server.get("/list").is("a.xml c.xml");
        assertThat(database()).isNotSameAs(before);
        assertThat(database().getWriteDelay()).isZero();
        assertThat(database().getRetentionTime()).isEqualTo(1000);
        onceAvailable(() -> server.get("/actuator/health")).is(200);
        server.get("/actuator/health/readiness").is(200);
    }

    @Test
    void aFullDiskIsAnOutageThatEndsWhenThereIsRoom() {
        Database before = database();
        FullDisk.setFull(true);
        server.get("/put/b.xml").is(503);
        server.get("/actuator/health").is(503);
        server.get("/actuator/health/readiness").is(503);
        server.get("/actuator/health/liveness").is(200);
        FullDisk.setFull(false);
        worksAgainWithOurSettings(before);
    }

    /** The commit is in the file, but H2 might not find it after a kill. */
    @Test
    void aCommitThatCannotBeSecuredHasAnUnknownOutcome() {
        FullDisk.failAtTheHeader();
        Answer answer = server.get("/put/b.xml").is(503);
        FullDisk.setFull(false);
        boolean stored = onceAvailable(() -> server.get("/list")).is(200).text().contains("b.xml");
        // The background may have met the failure first, and then the write has not begun.
        answer.has(stored ? "unknown" : "database");
    }

    /** H2 does this when one of its statements runs out of memory. */
    @Test
    void theFileIsOpenedAgainAfterAnImmediateShutdown() {
        Database before = database();
        before.shutdownImmediately();
        worksAgainWithOurSettings(before);
    }

    @Test
    void theSettingsOutlastAPoolThatHasClosedAllItsConnections() {
        Database before = database();
        server.bean(HikariDataSource.class).getHikariPoolMXBean().softEvictConnections();
        Patience.await().until(before::isClosing);
        worksAgainWithOurSettings(before);
    }
}
