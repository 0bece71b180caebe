package io.github.xqrest.store.fulltext;

import io.github.xqrest.store.index.WriteLog;
import io.github.xqrest.store.isolation.LockPlan;
import io.github.xqrest.store.isolation.MaintenanceTransactions;
import io.github.xqrest.store.sql.Platform;
import java.time.Duration;
import org.springframework.jdbc.core.JdbcTemplate;

/** Keeps the log of writes short, because every search reads it. An instance that has missed rows compares its index with the store instead. */
final class WriteLogTrimmer {
    private static final int ROWS_KEPT = 32;
    private static final int ROWS_PER_STEP = 20_000;
    private static final Duration LOCK_TIMEOUT = Duration.ofMillis(200);

    /** Other instances and running transactions have this long to see a row. */
    private static final Duration AGE = Duration.ofSeconds(5);

    private final JdbcTemplate jdbc;
    private final MaintenanceTransactions steps;
    private long seenId;
    private volatile long seenAt = System.nanoTime();

    WriteLogTrimmer(JdbcTemplate jdbc, MaintenanceTransactions steps) {
        this.jdbc = jdbc;
        this.steps = steps;
    }

    boolean isDue(WriteLog log) {
        return isLong(log) && System.nanoTime() - seenAt >= AGE.toNanos();
    }

    private static boolean isLong(WriteLog log) {
        return log.size() > 2 * ROWS_KEPT;
    }

    /** Returns whether there is more to do now. */
    boolean step(WriteLog latest, Platform platform) {
        if (isLong(latest) && latest.rowsUpTo(seenId) > 0 && System.nanoTime() - seenAt < AGE.toNanos()) {
            return false;
        }
        int rows = isLong(latest) ? oldRows(latest) : 0;
        if (rows > 0 && !steps.attempt(platform, locks -> locks.take(LOCK_TIMEOUT, LockPlan::maintenance) && fold())) {
            return false;
        }
        if (rows < ROWS_PER_STEP) {
            seenId = latest.lastId();
            seenAt = System.nanoTime();
        }
        return rows == ROWS_PER_STEP;
    }

    private int oldRows(WriteLog log) {
        return Math.min(ROWS_PER_STEP, Math.min(log.rowsUpTo(seenId), log.size() - ROWS_KEPT));
    }

    private boolean fold() {
        WriteLog locked = WriteLog.read(jdbc);
        if (locked != null && oldRows(locked) > 0) {
            locked.fold(oldRows(locked), jdbc);
        }
        return true;
    }
}
