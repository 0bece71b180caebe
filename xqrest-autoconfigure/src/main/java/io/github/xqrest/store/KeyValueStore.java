package io.github.xqrest.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Small values by their keys, apart from the documents. They have the same transactions and isolation. */
public interface KeyValueStore {
    /** A set of keys. Its name is part of the stored format. */
    enum Space {
        /** The entries of BaseX's {@code store:} module. */
        ENTRIES,
        /** The copies of those entries that have been saved under a name. */
        SAVED,
        /** For each function that runs once across all instances, the time before which it must not run again. */
        SCHEDULES
    }

    byte @Nullable [] get(Space space, String key);

    /** @param value null to remove the key */
    void put(Space space, String key, byte @Nullable [] value);

    /** Returns the keys in the order of their code points. */
    List<String> keys(Space space);

    void clear(Space space);
}
