package io.github.xqrest.engine.limits;

/** XQuery was stopped from outside. No {@code try/catch} in the query can prevent that. */
@SuppressWarnings("serial")
public final class StoppedException extends RuntimeException {
    public enum Reason {
        TIMED_OUT,
        OUT_OF_MEMORY,
        SUPERSEDED
    }

    private final Reason reason;

    public StoppedException(Reason reason) {
        super(reason.name());
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
