package io.github.xqrest.engine.index;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BooleanValue;

/** A necessary condition, derived at compile time: an item that fails it adds nothing to the result and causes no effect. */
sealed interface Condition
        permits Condition.All, Condition.Any, Condition.Invariant, Condition.HasId, Comparison, TextCondition {
    Condition NONE = new All(List.of());

    /** Restates the condition for the start of a path that leads to the item. */
    default Condition from(PathEnd pathEnd) {
        return this;
    }

    /** Evaluates the search keys, and returns the index lookups for their current values. */
    Probe probe(XPathContext context);

    /** Returns the fields that the condition is likely to probe, judged by the static types of its keys. */
    Stream<IndexDefinition> likelyFields();

    /** Whether the index of words can answer a part of the condition. */
    default boolean hasText() {
        List<Condition> parts = this instanceof All all ? all.parts : this instanceof Any any ? any.parts : List.of();
        return parts.stream().anyMatch(Condition::hasText);
    }

    /** Returns false if the code alone shows that no index can answer the condition. */
    default boolean isIndexable() {
        if (this instanceof Any any) {
            return any.parts.stream().allMatch(Condition::isIndexable);
        }
        return !(this instanceof All all) || all.parts.stream().anyMatch(Condition::isIndexable);
    }

    static Condition all(List<Condition> given) {
        List<Condition> parts = given.stream()
                .flatMap(part -> part instanceof All all ? all.parts.stream() : Stream.of(part))
                .toList();
        return parts.size() == 1 ? parts.get(0) : new All(parts);
    }

    static Condition any(List<Condition> parts) {
        return parts.contains(NONE) ? NONE : parts.size() == 1 ? parts.get(0) : new Any(parts);
    }

    default Condition and(Condition other) {
        return all(List.of(this, other));
    }

    record All(List<Condition> parts) implements Condition {
        @Override
        public Condition from(PathEnd pathEnd) {
            return new All(parts.stream().map(part -> part.from(pathEnd)).toList());
        }

        /** Merges two bounds on one value into one range, because each bound alone might match half of all documents. */
        @Override
        public Probe probe(XPathContext context) {
            List<Probe> probes = new ArrayList<>(Values.each(parts, part -> part.probe(context)));
            for (int i = 0; i < parts.size(); i++) {
                for (int j = 0; j < i; j++) {
                    Probe both = parts.get(i) instanceof Comparison one && parts.get(j) instanceof Comparison other
                            ? one.intersect(probes.get(i), other, probes.get(j))
                            : null;
                    if (both != null) {
                        probes.set(i, both);
                        probes.set(j, Probe.ANYTHING);
                    }
                }
            }
            return Probe.all(probes);
        }

        @Override
        public Stream<IndexDefinition> likelyFields() {
            return parts.stream().flatMap(Condition::likelyFields);
        }

        @Override
        public String toString() {
            return parts.stream().map(Condition::toString).collect(joining(" and "));
        }
    }

    record Any(List<Condition> parts) implements Condition {
        @Override
        public Condition from(PathEnd pathEnd) {
            return new Any(parts.stream().map(part -> part.from(pathEnd)).toList());
        }

        @Override
        public Probe probe(XPathContext context) {
            return Probe.any(parts.stream().map(part -> part.probe(context)).toList());
        }

        @Override
        public Stream<IndexDefinition> likelyFields() {
            return parts.stream().flatMap(Condition::likelyFields);
        }

        @Override
        public String toString() {
            return parts.stream().map(Condition::toString).collect(joining(" or ", "(", ")"));
        }
    }

    /** A test that is the same for every item, as in the optional filter {@code $id = "" or @id = $id}. */
    record Invariant(SearchKeys test) implements Condition {
        @Override
        public Probe probe(XPathContext context) {
            List<AtomicValue> values = test.evaluate(context);
            return values != null && (values.isEmpty() || values.equals(List.of(BooleanValue.FALSE)))
                    ? Probe.any(List.of())
                    : Probe.ANYTHING;
        }

        @Override
        public Stream<IndexDefinition> likelyFields() {
            return Stream.empty();
        }

        @Override
        public String toString() {
            return "?";
        }
    }

    /** A call of {@code id()}. That function searches the whole document, so the condition can narrow only documents. */
    record HasId(SearchKeys ids) implements Condition {
        @Override
        public Probe probe(XPathContext context) {
            List<AtomicValue> values = ids.evaluate(context);
            if (values == null) {
                return Probe.ANYTHING;
            }
            Stream<String> tokens =
                    values.stream().flatMap(id -> Stream.of(id.getStringValue().split("[ \\t\\r\\n]+")));
            List<Long> keys = tokens.map(KeyType.TEXT::keyOf).distinct().toList();
            return new Probe.Lookup(IndexDefinition.IDS, keys, List.of());
        }

        @Override
        public Stream<IndexDefinition> likelyFields() {
            return Stream.of(IndexDefinition.IDS);
        }

        @Override
        public String toString() {
            return "id()";
        }
    }
}
