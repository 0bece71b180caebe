package io.github.xqrest.store.jdbc;

import io.github.xqrest.store.Schema;
import io.github.xqrest.store.sql.SchemaManager;
import io.github.xqrest.store.sql.Sql;
import io.github.xqrest.store.sql.StoreJdbc;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Tries the store's database for Actuator's health and readiness. An application that has no store is healthy. */
final class StoreHealth {
    private static final int TIMEOUT_SECONDS = 5;

    /** Health and readiness ask one after the other, and in an outage each try takes the pool's whole timeout. */
    private static final long FAILURE_KEPT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final SchemaManager schema;
    private final JdbcTemplate jdbc;
    private final TransactionTemplate transactions;
    private @Nullable String problem;
    private long failedAt;

    StoreHealth(SchemaManager schema, DataSource source) {
        this.schema = schema;
        this.jdbc = new StoreJdbc(source, schema::knownPlatform).forLookups();
        this.transactions = new TransactionTemplate(new JdbcTransactionManager(source));
        transactions.setTimeout(TIMEOUT_SECONDS);
    }

    /** Returns why the store cannot be used, or null. */
    synchronized @Nullable String problem() {
        if (!schema.isInUse()) {
            return null;
        }
        if (problem != null && System.nanoTime() - failedAt < FAILURE_KEPT_NANOS) {
            return problem;
        }
        try {
            schema.open(jdbc);
            long version = transactions.execute(
                    status -> Sql.of("SELECT max(version) FROM xqrest_format").number(jdbc));
            if (version > Schema.FORMAT_VERSION) {
                throw new Schema.TooNewException((int) version);
            }
            schema.file()
                    .checkWritable(() -> transactions.executeWithoutResult(
                            status -> jdbc.update("UPDATE xqrest_format SET version = version")));
            problem = null;
        } catch (RuntimeException failure) {
            problem = String.valueOf(
                    NestedExceptionUtils.getMostSpecificCause(failure).getMessage());
            failedAt = System.nanoTime();
        }
        return problem;
    }
}
