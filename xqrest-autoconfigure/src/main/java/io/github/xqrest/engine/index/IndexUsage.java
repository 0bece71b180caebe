package io.github.xqrest.engine.index;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Diagnostics;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Profiler;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** The usage statistics of one place in the code where an index can narrow a path, or where one is missed. */
public final class IndexUsage {
    /** The placeholder for steps that nothing narrows. */
    static final IndexUsage NONE = new IndexUsage(new Origin("", 0), null, ScanCause.NO_TEST, false, false);

    private final Origin origin;
    private final @Nullable String condition;
    private final ScanCause cause;
    private final boolean onStore;
    private final boolean mayProfile;
    private final LongAdder indexed = new LongAdder();
    private final LongAdder scanned = new LongAdder();

    /** @param onStore whether the code shows that a test is made on stored documents */
    IndexUsage(Origin origin, @Nullable String condition, ScanCause cause, boolean onStore, boolean mayProfile) {
        this.origin = origin;
        this.condition = condition;
        this.cause = cause;
        this.onStore = onStore;
        this.mayProfile = mayProfile;
    }

    void recordUse(boolean withIndex) {
        (withIndex ? indexed : scanned).increment();
        Profiler profiler = mayProfile ? Diagnostics.currentProfiler() : null;
        if (profiler != null) {
            profiler.notePath(new Profiler.PathUse(
                    origin, withIndex ? requireNonNull(condition) : cause.reason() + " " + cause.remedy(), withIndex));
        }
    }

    /** Tells whether the path is worth reporting. Most predicates only ever test a few nodes in memory. */
    public boolean isOfInterest() {
        return onStore || indexed() + scanned() > 0;
    }

    public Origin origin() {
        return origin;
    }

    /** Returns why the path scans, if it does. */
    public ScanCause cause() {
        return cause;
    }

    /** Returns what an index is asked, or null if the path can use none. */
    public @Nullable String condition() {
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
