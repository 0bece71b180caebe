package io.github.xqrest.work;

/** Unwinds work that has met a conflict and can be run again. An Error, so that no {@code try} in XQuery stops it. */
@SuppressWarnings("serial")
public final class Restart extends Error {
    private final RuntimeException conflict;

    Restart(RuntimeException conflict) {
        super(null, null, false, false);
        this.conflict = conflict;
    }

    /** What to answer if the work cannot be run again after all. */
    public RuntimeException conflict() {
        return conflict;
    }
}
