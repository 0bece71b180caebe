package io.github.xqrest.store.isolation;

import java.util.Comparator;

/** A lockable resource. The natural order is the order in which locks are acquired. */
record Lock(Kind kind, String name) implements Comparable<Lock> {
    static final Lock STORE = new Lock(Kind.STORE, "");

    private static final Comparator<Lock> ORDER =
            Comparator.comparing(Lock::kind).thenComparing(Lock::name);

    enum Kind {
        /** Every locking transaction shares it, so a transaction that holds it exclusively needs no other lock. */
        STORE,
        /** Lets one instance at a time do a background step, or run the start-up functions. */
        MAINTENANCE,
        /** Covers one top folder as {@link #STORE} covers all documents. The locks within a top folder escalate to it. */
        TOP_FOLDER,
        /** The documents below a folder. A listing or search shares it, which keeps phantoms out. */
        FOLDER,
        COLLECTION,
        DOCUMENT;

        /** Whether a lock of this kind can be held in {@link Mode#INTENT_EXCLUSIVE}. */
        boolean hasIntentMode() {
            return this == FOLDER || this == COLLECTION;
        }
    }

    /** The modes of multi-granularity locking. A mode is compatible only with itself, and {@link #EXCLUSIVE} with none. */
    enum Mode {
        SHARED,
        /** Held on a folder or collection by each transaction that writes a document in it. */
        INTENT_EXCLUSIVE,
        EXCLUSIVE;

        /** Returns the weakest mode that covers both. */
        Mode with(Mode other) {
            return this == other ? this : EXCLUSIVE;
        }

        boolean covers(Mode other) {
            return this == other || this == EXCLUSIVE;
        }

        boolean conflictsWith(Mode other) {
            return with(other) == EXCLUSIVE;
        }
    }

    @Override
    public int compareTo(Lock other) {
        return ORDER.compare(this, other);
    }
}
