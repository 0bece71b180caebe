package io.github.xqrest.transaction;

/** A transaction's leave to take a connection from the pool. Each method may be called more than once. */
public interface ConnectionPermit {
    ConnectionPermit NOT_NEEDED = new ConnectionPermit() {};

    /** Called before the connection is taken. It may wait. */
    default void acquire() {}

    /** Called when the pool has answered. */
    default void connected() {}

    /** Called when the connection is back in the pool. */
    default void release() {}
}
