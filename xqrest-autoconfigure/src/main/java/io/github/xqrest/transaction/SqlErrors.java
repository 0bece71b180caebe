package io.github.xqrest.transaction;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.work.DatabaseException;
import java.sql.SQLException;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.TransactionTimedOutException;

/** Translates conflicts and outages, the failures that a client should know of, into {@link DatabaseException}s. */
public final class SqlErrors {
    private static final Set<String> CONFLICTS =
            Set.of("40001", "40P01", "55P03", "HYT00", "90131", "23505", "23503", "23506");
    private static final Pattern UNAVAILABLE = Pattern.compile("08...|57...|53300|90067|90098|90121");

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

    private static String stateOf(RuntimeException failure) {
        String state = "";
        for (Throwable cause = failure; cause != null && state.isEmpty(); cause = cause.getCause()) {
            state = cause instanceof SQLException sql ? requireNonNullElse(sql.getSQLState(), "") : "";
        }
        return state;
    }

    /** Returns a {@link DatabaseException} for a conflict or an outage, and any other failure as it is. */
    public static RuntimeException translate(RuntimeException failure) {
        if (failure instanceof DatabaseException) {
            return failure;
        }
        String state = stateOf(failure);
        if (CONFLICTS.contains(state) || failure instanceof DuplicateKeyException) {
            return new DatabaseException(
                    DatabaseException.Reason.CONFLICT,
                    "The request conflicts with stored data or with another request. Nothing was stored.",
                    failure);
        }
        if (state.equals("57014") || failure instanceof TransactionTimedOutException) {
            return new DatabaseException(
                    DatabaseException.Reason.UNAVAILABLE,
                    "The query ran out of time (xqrest.limits.timeout).",
                    failure);
        }
        boolean down = UNAVAILABLE.matcher(state).matches()
                || failure instanceof CannotCreateTransactionException
                || failure instanceof DataAccessResourceFailureException;
        return down ? DatabaseException.unavailable(failure) : failure;
    }
}
