package io.github.xqrest.store.isolation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * PostgreSQL's advisory locks, which all instances share and which end with the transaction. PostgreSQL has no intent mode, so a folder or
 * collection is striped over several locks. SHARED takes any one stripe exclusively, and INTENT_EXCLUSIVE shares all stripes.
 */
final class AdvisoryLocks {
    /** Stripe 0 is where EXCLUSIVE requests queue. Each other stripe admits one reader. */
    static final int STRIPES = 8;

    /** All readers share this further lock. A writer that queues for it waits for them at once, and keeps new readers out meanwhile. */
    private static final int READERS = STRIPES;

    /**
     * The server checks for a deadlock once per wait, after deadlock_timeout (1s), and aborts the waiter that checked. So transactions that
     * cannot retry wait in slices, and a reader's first slice is shorter than that. Slices double, so that a long holder is outlasted.
     */
    private static final Duration FIRST_READER_SLICE = Duration.ofMillis(700);

    private static final Duration FIRST_WRITER_SLICE = Duration.ofSeconds(3);

    private static final String TIMED_OUT = "55P03";
    private static final String DEADLOCK = "40P01";
    private static final String GRANTED = "";
    private static final String TRY_IN_ORDER =
            "SELECT n FROM unnest(CAST(? AS bigint[]), CAST(? AS boolean[])) WITH ORDINALITY AS l(id, exclusive, n)"
                    + " WHERE NOT CASE WHEN exclusive THEN pg_try_advisory_xact_lock(id) ELSE pg_try_advisory_xact_lock_shared(id) END LIMIT 1";
    private static final String SET_TIMEOUTS =
            "set_config('lock_timeout', ?, true), set_config('statement_timeout', ?, true)";

    private final JdbcTemplate jdbc;
    private final String prefix;
    private final Set<Lock> readLocked = new LinkedHashSet<>();

    /** @param others how many other stripes are left to try if this stripe is taken */
    private record Request(Lock lock, long base, int stripe, boolean exclusive, int others) {
        long id() {
            return base + stripe;
        }

        Request next() {
            return new Request(lock, base, stripe % (STRIPES - 1) + 1, exclusive, others - 1);
        }
    }

    /** @param schema where the store's tables are. Advisory locks belong to the whole database, so its name goes into their numbers. */
    AdvisoryLocks(JdbcTemplate jdbc, String schema) {
        this.jdbc = jdbc;
        this.prefix = schema.equals("public") ? "xqrest " : "xqrest\0" + schema + "\0";
    }

    /** Returns null, or else the lock that was not granted. */
    @Nullable
    Lock acquire(SortedMap<Lock, Lock.Mode> locks, long deadline, LockHolder.Waiter waiter) {
        List<Request> pending = new ArrayList<>();
        locks.forEach((lock, mode) -> addRequests(lock, mode, waiter, pending));
        while (!pending.isEmpty()) {
            int refused = firstRefused(pending);
            if (refused < 0) {
                return null;
            }
            pending.subList(0, refused).clear();
            Request first = pending.remove(0);
            if (first.others > 0) {
                pending.add(0, first.next());
            } else if (!await(first, deadline, waiter)) {
                return first.lock;
            }
        }
        return null;
    }

    private void addRequests(Lock lock, Lock.Mode mode, LockHolder.Waiter waiter, List<Request> requests) {
        // Instances of all versions have to compute the same number, so these names never change.
        String kind =
                lock.kind() == Lock.Kind.MAINTENANCE ? "UPKEEP" : lock.kind().name();
        long base = UUID.nameUUIDFromBytes((prefix + kind + " " + lock.name()).getBytes(UTF_8))
                .getMostSignificantBits();
        if (!lock.kind().hasIntentMode()) {
            requests.add(new Request(lock, base, 0, mode != Lock.Mode.SHARED, 0));
        } else if (mode == Lock.Mode.SHARED) {
            if (readLocked.add(lock)) {
                requests.add(new Request(lock, base, READERS, false, 0));
                requests.add(
                        new Request(lock, base, ThreadLocalRandom.current().nextInt(1, STRIPES), true, STRIPES - 2));
            }
        } else {
            if (waiter == LockHolder.Waiter.QUEUED) {
                requests.add(new Request(lock, base, READERS, true, 0));
            }
            if (mode == Lock.Mode.EXCLUSIVE && readLocked.add(lock)) {
                requests.add(new Request(lock, base, 0, true, 0));
            }
            IntStream.range(0, STRIPES).forEach(stripe -> requests.add(new Request(lock, base, stripe, false, 0)));
        }
    }

    /** Tries the requests in order without waiting. Returns the index of the first that is refused, or -1 if all are granted. */
    private int firstRefused(List<Request> requests) {
        long[] ids = new long[requests.size()];
        boolean[] exclusive = new boolean[ids.length];
        for (int i = 0; i < ids.length; i++) {
            ids[i] = requests.get(i).id();
            exclusive[i] = requests.get(i).exclusive;
        }
        List<Integer> refused = jdbc.query(TRY_IN_ORDER, (row, number) -> row.getInt(1), ids, exclusive);
        return refused.isEmpty() ? -1 : refused.get(0) - 1;
    }

    private boolean await(Request request, long deadline, LockHolder.Waiter waiter) {
        if (waiter == LockHolder.Waiter.QUEUED || waiter == LockHolder.Waiter.RETRYABLE) {
            return awaitOnce(request, deadline - System.nanoTime()).equals(GRANTED);
        }
        long first = (waiter == LockHolder.Waiter.READER ? FIRST_READER_SLICE : FIRST_WRITER_SLICE).toNanos();
        long slice = first;
        boolean deadlocked = false;
        jdbc.execute("SAVEPOINT xqrest_lock");
        for (long left = deadline - System.nanoTime(); left > 0; left = deadline - System.nanoTime()) {
            String outcome = awaitOnce(request, Math.min(left, slice));
            if (outcome.equals(GRANTED)) {
                jdbc.execute("RELEASE SAVEPOINT xqrest_lock");
                return true;
            }
            deadlocked |= outcome.equals(DEADLOCK);
            if (deadlocked && waiter == LockHolder.Waiter.WRITER) {
                break;
            }
            jdbc.execute("ROLLBACK TO SAVEPOINT xqrest_lock");
            // A reader leaves the deadlock for the writer to find.
            slice = deadlocked ? first : 2 * slice;
        }
        return false;
    }

    /** Waits for one lock, and then restores the timeouts for the application's statements. Returns GRANTED or the SQL state. */
    private String awaitOnce(Request request, long nanos) {
        List<String> usual = jdbc.query(
                        "SELECT current_setting('lock_timeout'), current_setting('statement_timeout'), " + SET_TIMEOUTS,
                        (row, number) -> List.of(row.getString(1), row.getString(2)),
                        String.valueOf(Math.min(Integer.MAX_VALUE, Math.max(1, TimeUnit.NANOSECONDS.toMillis(nanos)))),
                        "0")
                .get(0);
        try {
            jdbc.queryForList(
                    "SELECT pg_advisory_xact_lock" + (request.exclusive ? "" : "_shared") + "(?), " + SET_TIMEOUTS,
                    request.id(),
                    usual.get(0),
                    usual.get(1));
            return GRANTED;
        } catch (DataAccessException failure) {
            if (failure.getMostSpecificCause() instanceof SQLException sql
                    && (TIMED_OUT.equals(sql.getSQLState()) || DEADLOCK.equals(sql.getSQLState()))) {
                return sql.getSQLState();
            }
            throw failure;
        }
    }

    int mark() {
        return readLocked.size();
    }

    void rollBackTo(int mark) {
        readLocked.stream().skip(mark).toList().forEach(readLocked::remove);
    }
}
