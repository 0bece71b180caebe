package io.github.xqrest.transaction;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.work.DatabaseException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.TransactionTimedOutException;

/** Translates conflicts and outages, the failures that a client should know of, into {@link DatabaseException}s. */
public final class SqlErrors {
    private static final Set<String> CONFLICTS =
            Set.of("40001", "40P01", "55P03", "HYT00", "90131", "23505", "23503", "23506");

    /** A broken connection, a lack of resources or a shutdown; then H2's codes for these and for a failure of its file. */
    private static final Pattern UNAVAILABLE =
            Pattern.compile("08...|53...|57...|58030|9002[08]|90031|90067|90098|90108|90121");

    private static final String CANCELLED = "57014";

    /** These are given by name, because JPA and H2 may be absent. */
    private static final Set<String> STALE_VERSIONS =
            Set.of(OptimisticLockingFailureException.class.getName(), "jakarta.persistence.OptimisticLockException");

    /** The failure of a batch has this only in its message. */
    private static final String H2_FILE_FAILURE = "org.h2.mvstore.MVStoreException";

    private SqlErrors() {}

    public static <T> T translating(Supplier<T> statements) {
        try {
            return statements.get();
        } catch (DataAccessException failure) {
            throw translate(failure);
        }
    }

    /**
     * Runs the application's Java, and translates an outage. A conflict keeps its exception, for XQuery or the application's advice to
     * catch. In case neither does, the translation is added as a suppressed exception.
     */
    static <T> T translatingJava(Supplier<T> code) {
        try {
            return code.get();
        } catch (RuntimeException failure) {
            if (failure instanceof QueryException
                    || !(translate(failure) instanceof DatabaseException translated)
                    || translated == failure) {
                throw failure;
            }
            if (translated.reason() == DatabaseException.Reason.UNAVAILABLE) {
                throw translated;
            }
            failure.addSuppressed(
                    new DatabaseException(translated.reason(), requireNonNull(translated.getMessage()), null));
            throw failure;
        }
    }

    public static boolean isDeadlockVictim(RuntimeException failure) {
        return !(failure instanceof DatabaseException)
                && Set.of("40001", "40P01").contains(stateOf(failure));
    }

    /** Whether a translated failure says that the database is down, or has not answered in time. */
    public static boolean isOutage(RuntimeException translated) {
        return translated instanceof DatabaseException known && known.reason() == DatabaseException.Reason.UNAVAILABLE;
    }

    /** Whether a translated failure of a commit leaves it open if the database has committed. */
    static boolean leavesOutcomeOpen(RuntimeException translated) {
        return isOutage(translated) && !isTimeout(translated);
    }

    private static boolean isTimeout(RuntimeException failure) {
        return stateOf(failure).equals(CANCELLED)
                || causesOf(failure).anyMatch(TransactionTimedOutException.class::isInstance);
    }

    private static Stream<Throwable> causesOf(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause);
    }

    static String stateOf(RuntimeException failure) {
        return causesOf(failure)
                .map(cause -> cause instanceof SQLException sql ? requireNonNullElse(sql.getSQLState(), "") : "")
                .filter(state -> !state.isEmpty())
                .findFirst()
                .orElse("");
    }

    private static boolean isStaleVersion(RuntimeException failure) {
        return Stream.<Class<?>>iterate(failure.getClass(), Objects::nonNull, Class::getSuperclass)
                .anyMatch(type -> STALE_VERSIONS.contains(type.getName()));
    }

    /** Our own timeouts are never shorter than the time that is left. While the clock stands still, the two cannot be told apart. */
    private static DatabaseException timeout(RuntimeException failure) {
        Deadline deadline = Deadline.current();
        String setting = deadline == null ? Deadline.PROPERTY : deadline.setting();
        String message = "The query ran out of time (" + setting + ").";
        if (deadline != null
                && deadline.timeLeft().compareTo(Duration.ZERO) > 0
                && stateOf(failure).equals(CANCELLED)) {
            message = deadline.isRunning()
                    ? "The database has cancelled a statement, because of its own statement_timeout or on request."
                    : "A statement ran out of time (" + setting + ", or the database's own statement_timeout).";
        }
        return new DatabaseException(DatabaseException.Reason.UNAVAILABLE, message, failure);
    }

    /**
     * Returns a {@link DatabaseException} for a conflict or an outage, and any other failure as it is. An optimistic locking failure is
     * the application's own exception, so it only gets its translation as a suppressed exception.
     */
    public static RuntimeException translate(RuntimeException failure) {
        if (failure instanceof DatabaseException) {
            return failure;
        }
        if (isStaleVersion(failure)) {
            failure.addSuppressed(new DatabaseException(
                    DatabaseException.Reason.CONFLICT,
                    "Another request has changed the same row. Nothing was stored.",
                    null));
            return failure;
        }
        String state = stateOf(failure);
        if (CONFLICTS.contains(state) || failure instanceof DuplicateKeyException) {
            return new DatabaseException(
                    DatabaseException.Reason.CONFLICT,
                    "The request conflicts with stored data or with another request. Nothing was stored.",
                    failure);
        }
        if (isTimeout(failure)) {
            return timeout(failure);
        }
        // A pool that has closed a broken connection gives no state when the connection is used again.
        boolean down = UNAVAILABLE.matcher(state).matches()
                || failure instanceof CannotCreateTransactionException
                || failure instanceof DataAccessResourceFailureException
                || causesOf(failure)
                        .anyMatch(cause ->
                                (state.equals("HY000") && String.valueOf(cause).contains(H2_FILE_FAILURE))
                                        || (cause instanceof SQLException
                                                && "Connection is closed".equals(cause.getMessage())));
        return down ? DatabaseException.unavailable(failure) : failure;
    }
}
