package io.github.xqrest.store.isolation;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * Keeps one instance within its part of PostgreSQL's lock table, which by default has 64 entries for each connection. Each transaction may
 * always use half of its connection's entries. The other halves are pooled, so that a large transaction can borrow what others do not need.
 * Beyond that it may borrow some more, as long as the server's table is mostly empty.
 */
final class LockBudget {
    private static final int POOLED_PER_CONNECTION = 32;

    /** The rest of a transaction's own half is for the coarse locks that it escalates to. */
    private static final int OWN = 32 - LockPlan.SPARE_FOR_ESCALATION;

    private static final int BEYOND_THE_POOL = 1024;
    private static final int LOCKS_BETWEEN_LOOKS = 64;
    private static final String IS_MOSTLY_EMPTY =
            "SELECT count(*) * 4 < CAST(current_setting('max_locks_per_transaction') AS int) * CAST(current_setting('max_connections') AS int) FROM pg_locks";

    private final JdbcTemplate jdbc;
    private final IntSupplier connections;
    private final AtomicInteger borrowed = new AtomicInteger();

    LockBudget(JdbcTemplate jdbc, IntSupplier connections) {
        this.jdbc = jdbc;
        this.connections = connections;
    }

    /** What one transaction may use. */
    final class Share {
        private int allowed = OWN;
        private boolean refused;

        boolean growTo(int locks) {
            int pooled = POOLED_PER_CONNECTION * connections.getAsInt();
            if (locks <= allowed || borrow(locks - allowed, pooled)) {
                return true;
            }
            refused = refused
                    || !Boolean.TRUE.equals(jdbc.queryForObject(IS_MOSTLY_EMPTY, Boolean.class))
                    || !borrow(Math.max(LOCKS_BETWEEN_LOOKS, locks - allowed), pooled + BEYOND_THE_POOL);
            return !refused;
        }

        private boolean borrow(int more, int limit) {
            boolean granted = borrowed.getAndUpdate(now -> now + more <= limit ? now + more : now) + more <= limit;
            allowed += granted ? more : 0;
            return granted;
        }

        void giveBack() {
            borrowed.addAndGet(OWN - allowed);
            allowed = OWN;
        }
    }
}
