package io.github.xqrest.store.index;

import io.github.xqrest.engine.index.IndexDefinition;

/** An index over all stored documents. It is built when code first needs it, and from then on every writer maintains it. */
public sealed interface Index {
    Index WORDS = new OfWords();

    record OfWords() implements Index {
        @Override
        public String toString() {
            return "words";
        }
    }

    /** Serves the searches that compare, order or count the values of a field. */
    record OfValues(String field) implements Index {
        @Override
        public String toString() {
            return "values of " + field.replace("{}", "");
        }
    }

    /** Serves the predicates of path expressions. */
    record OfKeys(IndexDefinition field) implements Index {
        @Override
        public String toString() {
            return field.toString();
        }
    }
}
