package io.github.xqrest.store.isolation;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The locks of one transaction on PostgreSQL. The server's {@link AdvisoryLocks} are what isolates. The transaction first takes the same
 * locks in its instance's {@link LockTable}, where it keeps its place in the queue and can wait without a connection.
 */
final class PostgresLocks implements LockHolder {
    private static final int ESCALATION_THRESHOLD = 128;

    /** The server cannot see a wait in the lock table, so it would miss a deadlock with another instance or with a row lock. */
    private static final Duration LONGEST_UNSEEN_WAIT = Duration.ofSeconds(5);

    private final LockTable.Holder local;
    private final AdvisoryLocks server;
    private final LockBudget.Share budget;
    private final List<Mark> marks = new ArrayList<>(List.of(new Mark(0, 0)));

    private record Mark(int local, int server) {}

    PostgresLocks(LockTable.Holder local, AdvisoryLocks server, LockBudget.Share budget) {
        this.local = local;
        this.server = server;
        this.budget = budget;
    }

    @Override
    public boolean reserve(SortedMap<Lock, Lock.Mode> locks, Duration timeout, BooleanSupplier isPoolStalled) {
        return local.reserve(locks, timeout, isPoolStalled);
    }

    @Override
    public boolean confirm(SortedMap<Lock, Lock.Mode> locks, Duration timeout) {
        return local.confirm(locks, timeout);
    }

    @Override
    public @Nullable Lock acquire(SortedMap<Lock, Lock.Mode> locks, Duration timeout, Waiter waiter) {
        long deadline = System.nanoTime() + timeout.toNanos();
        Lock refused = waiter == Waiter.READER || waiter == Waiter.WRITER
                ? local.acquireOrSeize(
                        locks, Collections.min(List.of(LONGEST_UNSEEN_WAIT, timeout.dividedBy(4))), waiter)
                : local.acquire(locks, timeout, waiter);
        return refused != null ? refused : server.acquire(locks, deadline, waiter);
    }

    @Override
    public int escalationThreshold() {
        return ESCALATION_THRESHOLD;
    }

    @Override
    public boolean makeRoom(int locks) {
        return budget.growTo(locks);
    }

    @Override
    public int mark() {
        marks.add(new Mark(local.countGrants(), server.mark()));
        return marks.size() - 1;
    }

    @Override
    public void rollBackTo(int mark) {
        local.releaseAfter(marks.get(mark).local);
        server.rollBackTo(marks.get(mark).server);
    }

    /** The server has released its locks at the end of the transaction. */
    @Override
    public void release() {
        local.release();
        budget.giveBack();
    }
}
