package io.github.xqrest.work;

import org.jspecify.annotations.Nullable;

/** A failure of the database or the store, with a message that is fit for the client. */
@SuppressWarnings("serial")
public final class DatabaseException extends RuntimeException {
    private final Reason reason;

    public enum Reason {
        /** The store cannot take a name or a value that it was given. */
        INVALID_INPUT,
        /** Another transaction or a constraint was in the way. */
        CONFLICT,
        /** The code has caught an earlier failure, after which the transaction cannot commit. */
        ROLLBACK_ONLY,
        /** The database is down, or has not answered in time. */
        UNAVAILABLE
    }

    public DatabaseException(Reason reason, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.reason = reason;
    }

    /** Reports that another transaction has changed what this transaction had read. */
    public static DatabaseException staleRead() {
        return new DatabaseException(
                Reason.CONFLICT,
                "Another request changed what this one had read, and this one cannot be run again. Nothing was stored.",
                null);
    }

    public static DatabaseException lockNotGranted() {
        return new DatabaseException(
                Reason.CONFLICT,
                "Another transaction held a lock that this one needs. Nothing was stored; try again.",
                null);
    }

    public static DatabaseException noConnection() {
        return new DatabaseException(
                Reason.UNAVAILABLE, "No database connection became free in time. Nothing was stored; try again.", null);
    }

    public static DatabaseException unknownOutcome(@Nullable Throwable cause) {
        return new DatabaseException(
                Reason.UNAVAILABLE,
                "The database failed during the commit, so it is unknown whether the changes were stored.",
                cause);
    }

    public static DatabaseException unavailable(Throwable cause) {
        return new DatabaseException(Reason.UNAVAILABLE, "The database is not available.", cause);
    }

    public Reason reason() {
        return reason;
    }
}
