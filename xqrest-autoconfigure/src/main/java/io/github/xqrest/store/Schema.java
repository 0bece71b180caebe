package io.github.xqrest.store;

/** The format of the store's tables. */
public final class Schema {
    public static final int FORMAT_VERSION = 3;

    private Schema() {}

    /** When to create missing tables, and to migrate those of an earlier format. */
    public enum Initialization {
        /** Only for an H2 database inside the application, in memory or in a file. */
        EMBEDDED,
        ALWAYS,
        NEVER
    }

    /** The database has a setting under which no store can work. */
    @SuppressWarnings("serial")
    public static final class UnsuitableDatabaseException extends RuntimeException {
        public UnsuitableDatabaseException(String problem) {
            super(problem);
        }
    }

    /** The tables were written by a later xqrest. */
    @SuppressWarnings("serial")
    public static final class TooNewException extends RuntimeException {
        public TooNewException(int version) {
            super("The document store has format version " + version + ", but this xqrest knows only version "
                    + FORMAT_VERSION + ". Nothing was changed.");
        }
    }
}
