package io.github.xqrest.store.isolation;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;

/**
 * Keeps one instance within its part of PostgreSQL's lock table, which by default has 64 entries for each connection. Each transaction may
 * always use half of its connection's entries. The other halves are pooled, so that a large transaction can borrow what others do not need.
 */
final class LockBudget {
    private static final int POOLED_PER_CONNECTION = 32;

    /** The rest of a transaction's own half is for the coarse locks that it escalates to. */
    private static final int OWN = 32 - LockPlan.SPARE_FOR_ESCALATION;

    private final IntSupplier connections;
    private final AtomicInteger borrowed = new AtomicInteger();

    LockBudget(IntSupplier connections) {
        this.connections = connections;
    }

    /** What one transaction may use. */
    final class Share {
        private int allowed = OWN;

        boolean growTo(int locks) {
            int more = locks - allowed;
            if (more > 0) {
                int limit = POOLED_PER_CONNECTION * connections.getAsInt();
                if (borrowed.getAndUpdate(now -> now + more <= limit ? now + more : now) + more > limit) {
                    return false;
                }
                allowed = locks;
            }
            return true;
        }

        void giveBack() {
            borrowed.addAndGet(OWN - allowed);
            allowed = OWN;
        }
    }
}
