package io.github.xqrest.engine.index;

import java.util.Set;

/** A store that can be told which indexes the application's code is going to use. */
public interface IndexedStore {
    /** Requests the indexes, and returns without waiting for them to be built. */
    void prepare(Set<IndexDefinition> fields, boolean words);
}
