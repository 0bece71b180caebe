package io.github.xqrest.engine;

/**
 * Something that keeps a file from loading, and what to do about it.
 *
 * @param code the error code to raise if the faulty code is compiled while a query runs
 */
public record Problem(Origin origin, String message, String remedy, String code) {
    public Problem(Origin origin, String message, String remedy) {
        this(origin, message, remedy, "XPST0003");
    }

    public Problem withCode(String other) {
        return new Problem(origin, message, remedy, other);
    }

    @Override
    public String toString() {
        return origin + ": " + message + " " + remedy;
    }
}
