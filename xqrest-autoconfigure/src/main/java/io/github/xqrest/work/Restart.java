package io.github.xqrest.work;

/** Unwinds a unit of work for a retry after a conflict. It is an Error, so that no {@code try} in XQuery catches it. */
@SuppressWarnings("serial")
public final class Restart extends Error {
    private final RuntimeException conflict;

    Restart(RuntimeException conflict) {
        super(null, null, false, false);
        this.conflict = conflict;
    }

    /** Returns the failure to report if the retry turns out to be impossible. */
    public RuntimeException conflict() {
        return conflict;
    }
}
