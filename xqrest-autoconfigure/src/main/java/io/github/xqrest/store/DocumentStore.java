package io.github.xqrest.store;

import com.github.benmanes.caffeine.cache.Cache;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.index.IndexDefinition;
import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The document store of an application. This interface loads without JDBC. */
public interface DocumentStore {
    /** Returns false if the application has no store. {@link #documents(UnitOfWork)} then raises an error that says why. */
    boolean isAvailable();

    /** Whether the documents end with the process. The answer is false until the store has been used. */
    boolean isInMemory();

    /** Returns the documents as a unit of work sees them. The first call begins its transaction. */
    Documents documents(UnitOfWork work);

    default Documents documents(Call call) {
        return documents(UnitOfWork.of(call));
    }

    default Documents documentsForWriting(Call call) {
        return documentsForWriting(UnitOfWork.of(call));
    }

    /** Like {@link #documents(UnitOfWork)}, but raises an error if the unit of work may only read, and takes locks from the start. */
    default Documents documentsForWriting(UnitOfWork work) {
        work.checkWritable();
        work.expect(Set.of(Library.Kind.UPDATE));
        return documents(work);
    }

    /**
     * Returns true if the store has never been used, and so is empty. The caller may then skip its read of the place, which leaves the
     * database untouched, and is isolated as if it had read.
     */
    boolean skipIfUnused(UnitOfWork work, Query place);

    /** Keeps the start-up functions of other instances waiting until the unit of work has ended. */
    void lockForStartUp(UnitOfWork work);

    /** Whether a transaction on the other thread waits, directly or behind others, for a lock of a transaction on this thread. */
    boolean isHoldingUp(Thread other);

    /**
     * Has indexes built in the background, and returns at once.
     *
     * @param keys the fields that paths look up
     * @param values the fields that searches compare, order or count
     */
    void requestIndexes(Collection<IndexDefinition> keys, Collection<String> values, boolean words);

    /** Waits for the requested indexes, and returns whether all are built. */
    boolean awaitIndexes(Duration timeout);

    /** Waits for most of the time that a unit of work has left. Returns at once if the work has begun, and so may block the build. */
    default void awaitIndexes(UnitOfWork work) {
        if (!work.hasBegun()) {
            awaitIndexes(work.deadline().timeLeft().multipliedBy(4).dividedBy(5));
        }
    }

    List<IndexStatus> indexes();

    /** Has the indexes with a name from {@link #indexes} dropped in the background. Returns false if there is none. */
    boolean dropIndex(String name);

    /** Tries the database, and returns why the store cannot be used. Returns null if it works, or if the database has no store. */
    @Nullable
    String problem();

    ScanCounts scanned();

    /** Returns the cache of parsed documents, for metrics. */
    Cache<String, ?> cache();
}
