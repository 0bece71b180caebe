package io.github.xqrest.store.index;

import io.github.xqrest.engine.index.Field;

/** An index over all stored documents. It is built when code first needs it, and from then on kept by every writer. */
public sealed interface Index {
    Index WORDS = new OfWords();

    record OfWords() implements Index {
        @Override
        public String toString() {
            return "words";
        }
    }

    /** For searches. */
    record OfValues(String field) implements Index {
        @Override
        public String toString() {
            return "values of " + field.replace("{}", "");
        }
    }

    /** For paths. */
    record OfKeys(Field field) implements Index {
        @Override
        public String toString() {
            return field.toString();
        }
    }
}
