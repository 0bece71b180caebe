package io.github.xqrest.store.isolation;

import io.github.xqrest.store.sql.H2Platform;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.PostgresPlatform;
import org.springframework.jdbc.core.JdbcTemplate;

/** Hands out the lock holders of one store in one instance. */
public final class LockManager {
    private final JdbcTemplate jdbc;
    private final LockTable waitingForPostgres = new LockTable();
    private final LockBudget budget;

    public LockManager(JdbcTemplate jdbc, ConnectionPool pool) {
        this.jdbc = jdbc;
        this.budget = new LockBudget(jdbc, pool::size);
    }

    /**
     * Two writers of a document must never meet in H2's row lock. If H2 writes its file during a rollback, the rollback can undo another
     * transaction's committed change to the row (seen in 2.3 and 2.5).
     */
    LockHolder newHolder(Platform platform) {
        return platform instanceof PostgresPlatform postgres
                ? new PostgresLocks(
                        waitingForPostgres.newHolder(), new AdvisoryLocks(jdbc, postgres.schema()), budget.new Share())
                : H2Isolation.locksOf((H2Platform) platform).newHolder();
    }

    /** Whether a transaction on the other thread waits for a lock of a transaction on this thread. */
    public boolean isHoldingUp(Thread other, Platform platform) {
        return (platform instanceof H2Platform h2 ? H2Isolation.locksOf(h2) : waitingForPostgres)
                .waitsFor(other, Thread.currentThread());
    }
}
