package io.github.xqrest.engine;

/** Something that keeps a file from loading, and what to do about it. */
public record Problem(Origin origin, String message, String remedy) {
    @Override
    public String toString() {
        return origin + ": " + message + " " + remedy;
    }
}
