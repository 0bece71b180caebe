package io.github.xqrest.store;

/** How a {@link Transaction} is isolated from others. */
enum Level {
    SNAPSHOT,
    /** At the application's own isolation level, which may be one that hides what others commit meanwhile. */
    DEFAULT,
    READ_COMMITTED
}
