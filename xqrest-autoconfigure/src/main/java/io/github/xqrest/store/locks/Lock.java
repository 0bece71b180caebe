package io.github.xqrest.store.locks;

import java.util.Comparator;

/** Something to lock. The natural order is that in which locks are taken. */
public record Lock(Kind kind, String name) implements Comparable<Lock> {
    static final Lock STORE = new Lock(Kind.STORE, "");

    private static final Comparator<Lock> ORDER =
            Comparator.comparing(Lock::kind).thenComparing(Lock::name);

    public enum Kind {
        /** Every transaction reads it, so one that has it alone needs no other lock. */
        STORE,
        UPKEEP,
        /** Like the store, for a top folder. */
        TOP_FOLDER,
        /** The documents below a folder, for listings and searches. Each writer of one of them writes it. */
        FOLDER,
        COLLECTION,
        DOCUMENT;

        /** Whether several may write it at once. The others are only ever read, or held alone. */
        boolean isListing() {
            return this == FOLDER || this == COLLECTION;
        }
    }

    /** Readers go with readers and writers with writers, but neither with the other. */
    public enum Mode {
        READ,
        WRITE,
        ALONE;

        Mode with(Mode other) {
            return this == other ? this : ALONE;
        }

        boolean covers(Mode other) {
            return this == other || this == ALONE;
        }

        boolean excludes(Mode other) {
            return with(other) == ALONE;
        }
    }

    @Override
    public int compareTo(Lock other) {
        return ORDER.compare(this, other);
    }
}
