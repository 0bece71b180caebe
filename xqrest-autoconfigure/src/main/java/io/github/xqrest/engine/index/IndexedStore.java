package io.github.xqrest.engine.index;

import java.util.Set;

/** A store that can be told which indexes the application's code is going to use. */
public interface IndexedStore {
    /** Returns at once. */
    void prepare(Set<Field> fields, boolean words);
}
