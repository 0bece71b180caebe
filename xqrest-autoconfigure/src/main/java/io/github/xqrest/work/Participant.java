package io.github.xqrest.work;

/** A resource that commits or rolls back with a unit of work. */
public interface Participant {
    /** Called when {@code UnitOfWork.expect} has added a kind of effect, before code of that kind runs. */
    default void onNewExpectations() {}

    boolean hasWritten();

    /** Called on all participants before any commits. Throws if the participant can tell that it will not commit. */
    void prepare();

    void commit();

    void rollBack();

    /** Ends a unit of work that has failed before it wrote. The caller's transaction and session must stay usable. */
    default void endWithoutWrites() {
        commit();
    }
}
