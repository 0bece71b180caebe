package io.github.xqrest.engine.limits;

/** XQuery was stopped from outside. No {@code try/catch} in the query can prevent that. */
@SuppressWarnings("serial")
public final class StoppedException extends RuntimeException {
    public enum Reason {
        TIMED_OUT,
        OUT_OF_MEMORY,
        SUPERSEDED,
        CANCELLED
    }

    private final Reason reason;

    private final String setting;

    /** @param setting the property or annotation that has set the time limit */
    StoppedException(Reason reason, String setting) {
        super(reason.name());
        this.setting = setting;
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }

    public String setting() {
        return setting;
    }
}
