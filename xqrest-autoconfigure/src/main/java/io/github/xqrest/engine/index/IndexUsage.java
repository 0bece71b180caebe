package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Origin;
import java.util.concurrent.atomic.LongAdder;

/** The usage statistics of one place in the code where an index can narrow a path. */
public final class IndexUsage {
    /** The placeholder for steps that nothing narrows. */
    static final IndexUsage NONE = new IndexUsage(new Origin("", 0), "", false);

    private final Origin origin;
    private final String condition;
    private final boolean onStore;
    private final LongAdder indexed = new LongAdder();
    private final LongAdder scanned = new LongAdder();

    /** @param onStore whether the code shows that the path starts at stored documents */
    IndexUsage(Origin origin, String condition, boolean onStore) {
        this.origin = origin;
        this.condition = condition;
        this.onStore = onStore;
    }

    void recordUse(boolean withIndex) {
        (withIndex ? indexed : scanned).increment();
    }

    /** Tells whether the path is worth reporting. Most predicates only ever test a few nodes in memory. */
    public boolean isOfInterest() {
        return onStore || indexed() + scanned() > 0;
    }

    public Origin origin() {
        return origin;
    }

    public String condition() {
        return condition;
    }

    public long indexed() {
        return indexed.sum();
    }

    /** Returns the number of full scans, in which all documents of a collection had to be tested. */
    public long scanned() {
        return scanned.sum();
    }
}
