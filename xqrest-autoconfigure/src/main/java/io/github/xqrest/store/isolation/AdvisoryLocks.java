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
import java.util.stream.IntStream;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * Locks by means of PostgreSQL's advisory locks, which all instances share and which end with the transaction. PostgreSQL has no intent
 * mode, so a folder or collection is striped over several locks. SHARED takes any one stripe exclusively, and INTENT_EXCLUSIVE shares all
 * stripes.
 */
final class AdvisoryLocks implements LockHolder {
    /** Stripe 0 is where EXCLUSIVE requests queue. Each other stripe admits one reader. */
    static final int STRIPES = 8;

    /** With default settings the server has room for about 6,400 locks, over all its sessions. */
    private static final int ESCALATION_THRESHOLD = 128;

    /**
     * The server checks for a deadlock once per wait, after deadlock_timeout (1s), and aborts the waiter that checked. So readers wait in
     * slices that are shorter than that, and writers in longer slices.
     */
    private static final Duration READER_WAIT_SLICE = Duration.ofMillis(700);

    private static final Duration WRITER_WAIT_SLICE = Duration.ofSeconds(3);
    private static final String TIMED_OUT = "55P03";
    private static final String DEADLOCK = "40P01";
    private static final String GRANTED = "";
    private static final String TRY_IN_ORDER =
            "SELECT n FROM unnest(CAST(? AS bigint[]), CAST(? AS boolean[])) WITH ORDINALITY AS l(id, exclusive, n)"
                    + " WHERE NOT CASE WHEN exclusive THEN pg_try_advisory_xact_lock(id) ELSE pg_try_advisory_xact_lock_shared(id) END LIMIT 1";

    private final JdbcTemplate jdbc;
    private final Set<Lock> readLocked = new LinkedHashSet<>();

    /** @param others how many other stripes are left to try if this stripe is taken */
    private record Request(long base, int stripe, boolean exclusive, int others) {
        long id() {
            return base + stripe;
        }

        Request next() {
            return new Request(base, stripe % (STRIPES - 1) + 1, exclusive, others - 1);
        }
    }

    AdvisoryLocks(JdbcTemplate jdbc) {
        this.jdbc = jdbc;
    }

    @Override
    public boolean acquire(SortedMap<Lock, Lock.Mode> locks, Duration timeout, Waiter waiter) {
        List<Request> pending = new ArrayList<>();
        locks.forEach((lock, mode) -> addRequests(lock, mode, pending));
        while (!pending.isEmpty()) {
            int refused = firstRefused(pending);
            if (refused < 0) {
                return true;
            }
            pending.subList(0, refused).clear();
            if (pending.get(0).others > 0) {
                pending.set(0, pending.get(0).next());
            } else if (!await(pending.remove(0), timeout, waiter)) {
                return false;
            }
        }
        return true;
    }

    private void addRequests(Lock lock, Lock.Mode mode, List<Request> requests) {
        // Instances of all versions have to compute the same number, so these names never change.
        String kind =
                lock.kind() == Lock.Kind.MAINTENANCE ? "UPKEEP" : lock.kind().name();
        long base = UUID.nameUUIDFromBytes(("xqrest " + kind + " " + lock.name()).getBytes(UTF_8))
                .getMostSignificantBits();
        if (!lock.kind().hasIntentMode()) {
            requests.add(new Request(base, 0, mode != Lock.Mode.SHARED, 0));
            return;
        }
        if (mode != Lock.Mode.INTENT_EXCLUSIVE && readLocked.add(lock)) {
            requests.add(
                    mode == Lock.Mode.EXCLUSIVE
                            ? new Request(base, 0, true, 0)
                            : new Request(base, ThreadLocalRandom.current().nextInt(1, STRIPES), true, STRIPES - 2));
        }
        if (mode != Lock.Mode.SHARED) {
            IntStream.range(0, STRIPES).forEach(stripe -> requests.add(new Request(base, stripe, false, 0)));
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

    private boolean await(Request request, Duration timeout, Waiter waiter) {
        if (waiter == Waiter.RETRYABLE) {
            return awaitOnce(request, timeout.toMillis()).equals(GRANTED);
        }
        long slice = (waiter == Waiter.READER ? READER_WAIT_SLICE : WRITER_WAIT_SLICE).toMillis();
        jdbc.execute("SAVEPOINT xqrest_lock");
        for (long left = timeout.toMillis(); left > 0; left -= slice) {
            String outcome = awaitOnce(request, Math.min(left, slice));
            if (outcome.equals(GRANTED)) {
                jdbc.execute("RELEASE SAVEPOINT xqrest_lock");
                return true;
            }
            if (outcome.equals(DEADLOCK) && waiter == Waiter.WRITER) {
                break;
            }
            jdbc.execute("ROLLBACK TO SAVEPOINT xqrest_lock");
        }
        return false;
    }

    /** Waits for one lock, and then restores lock_timeout for the application's statements. Returns GRANTED or the SQL state. */
    private String awaitOnce(Request request, long millis) {
        String usual = jdbc.query(
                        "SELECT current_setting('lock_timeout'), set_config('lock_timeout', ?, true)",
                        (row, number) -> row.getString(1),
                        String.valueOf(Math.max(1, millis)))
                .get(0);
        try {
            jdbc.queryForList(
                    "SELECT pg_advisory_xact_lock" + (request.exclusive ? "" : "_shared")
                            + "(?), set_config('lock_timeout', ?, true)",
                    request.id(),
                    usual);
            return GRANTED;
        } catch (DataAccessException failure) {
            if (failure.getMostSpecificCause() instanceof SQLException sql
                    && (TIMED_OUT.equals(sql.getSQLState()) || DEADLOCK.equals(sql.getSQLState()))) {
                return sql.getSQLState();
            }
            throw failure;
        }
    }

    @Override
    public int escalationThreshold() {
        return ESCALATION_THRESHOLD;
    }

    @Override
    public int mark() {
        return readLocked.size();
    }

    @Override
    public void rollBackTo(int mark) {
        readLocked.stream().skip(mark).toList().forEach(readLocked::remove);
    }

    @Override
    public void release() {
        // PostgreSQL has released the locks at the end of the transaction.
    }
}
