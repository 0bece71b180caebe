package io.github.xqrest.store.isolation;

import io.github.xqrest.transaction.ConnectionPermit;
import io.github.xqrest.work.DatabaseException;
import io.github.xqrest.work.UnitOfWork;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a part of the store's connection pool for snapshot readers. A transaction that may take locks needs a permit before it takes a
 * connection, and there are fewer permits than connections. Permits are given first come, first served.
 */
public final class ConnectionPool {
    private static final int USUAL_SIZE = 10;
    private static final int SHARE_FOR_READERS = 5;

    /** If the holder of a permit has no connection after this time, other code has emptied the pool, and may be waiting for a permit. */
    private static final long STALLED_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final long MILLIS_FOR_A_SPARE = 100;

    private final DataSource source;
    private final Supplier<@Nullable Usage> usage;
    private final ReentrantLock latch = new ReentrantLock();
    private final ReentrantLock takingSpare = new ReentrantLock();
    private final Deque<Ticket> waiting = new ArrayDeque<>();
    private final Set<Ticket> admitted = new HashSet<>();
    private volatile int knownSize;

    /** How many connections the pool may have, and how many are taken. */
    public record Usage(int size, int active) {}

    /** @param usage returns null if the DataSource is no pool that Spring Boot knows */
    public ConnectionPool(DataSource source, Supplier<@Nullable Usage> usage) {
        this.source = source;
        this.usage = usage;
    }

    int size() {
        return knownSize() == Integer.MAX_VALUE ? USUAL_SIZE : knownSize();
    }

    private int knownSize() {
        if (knownSize == 0) {
            Usage now = usage.get();
            knownSize = now == null || now.size <= 0 ? Integer.MAX_VALUE : now.size;
        }
        return knownSize;
    }

    private int permits() {
        int size = knownSize();
        return size <= 2 ? size : size - Math.max(1, size / SHARE_FOR_READERS);
    }

    /**
     * Returns a second connection for a thread that has one, or null if none is free. Only one thread at a time can come to wait here, so
     * the holders of first connections cannot all wait for each other.
     */
    @Nullable
    Connection spareConnection() {
        try {
            if (!takingSpare.tryLock(MILLIS_FOR_A_SPARE, TimeUnit.MILLISECONDS)) {
                return null;
            }
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            return null;
        }
        try {
            Usage now = usage.get();
            return now == null || now.size <= 0 || now.active < now.size ? source.getConnection() : null;
        } catch (SQLException down) {
            throw DatabaseException.unavailable(down);
        } finally {
            takingSpare.unlock();
        }
    }

    /** Whether the pool has kept the holder of a permit waiting, because it is empty or the database is down. */
    boolean isStalled() {
        long now = System.nanoTime();
        latch.lock();
        try {
            return admitted.stream().anyMatch(ticket -> !ticket.connected && now - ticket.admittedAt > STALLED_NANOS);
        } finally {
            latch.unlock();
        }
    }

    /** @param isNeeded is asked when the transaction is about to take its connection */
    public ConnectionPermit permitFor(UnitOfWork work, BooleanSupplier isNeeded) {
        return new Ticket(work, isNeeded);
    }

    private final class Ticket implements ConnectionPermit {
        private final UnitOfWork work;
        private final BooleanSupplier isNeeded;
        private final Thread thread = Thread.currentThread();
        private final Condition turn = latch.newCondition();
        private boolean held;
        private long admittedAt;
        private volatile boolean connected;

        Ticket(UnitOfWork work, BooleanSupplier isNeeded) {
            this.work = work;
            this.isNeeded = isNeeded;
        }

        @Override
        public void acquire() {
            if (held || !isNeeded.getAsBoolean()) {
                return;
            }
            int permits = permits();
            latch.lock();
            try {
                // A nested transaction must not wait for the permit of the one around it.
                if (admitted.stream().noneMatch(other -> other.thread == thread)) {
                    awaitTurn(permits);
                }
                held = admitted.add(this);
                admittedAt = System.nanoTime();
            } finally {
                wakeFirst();
                latch.unlock();
            }
        }

        private void awaitTurn(int permits) {
            long deadline = System.nanoTime() + work.retries().lockTimeout().toNanos();
            waiting.add(this);
            try {
                while ((waiting.peek() != this || admitted.size() >= permits) && !isStalled()) {
                    long left = deadline - System.nanoTime();
                    if (left <= 0) {
                        throw DatabaseException.noConnection();
                    }
                    turn.awaitNanos(Math.min(left, STALLED_NANOS / 2));
                }
            } catch (InterruptedException stopping) {
                thread.interrupt();
                throw DatabaseException.unavailable(stopping);
            } finally {
                waiting.remove(this);
            }
        }

        @Override
        public void connected() {
            connected = true;
        }

        @Override
        public void release() {
            if (held) {
                held = false;
                latch.lock();
                try {
                    admitted.remove(this);
                    wakeFirst();
                } finally {
                    latch.unlock();
                }
            }
        }

        private void wakeFirst() {
            Ticket first = waiting.peek();
            if (first != null) {
                first.turn.signal();
            }
        }
    }
}
