package io.github.xqrest.store.isolation;

import io.github.xqrest.store.sql.H2Platform;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.StoreJdbc;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** How a database gives snapshots. */
sealed interface IsolationDialect permits H2Isolation, PostgresIsolation {
    static IsolationDialect of(Platform platform) {
        return platform instanceof H2Platform h2 ? new H2Isolation(h2) : new PostgresIsolation();
    }

    /** Returns the level to ask Spring for, so that every statement of a transaction sees the same committed state. */
    int snapshotLevel();

    /** Runs the first statements of a snapshot. */
    <T extends @Nullable Object> T beginSnapshot(StoreJdbc jdbc, Supplier<T> statements);

    /** Called before a snapshot is committed, if the pool's own level is READ COMMITTED. */
    default void endSnapshot(JdbcTemplate jdbc) {}
}
