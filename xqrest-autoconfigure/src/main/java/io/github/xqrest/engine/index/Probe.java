package io.github.xqrest.engine.index;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.CalendarValue;
import net.sf.saxon.value.NumericValue;

/** An index lookup with concrete keys. A document, or an element with its subtree, is a candidate only if it passes the probe. */
public sealed interface Probe {
    /** Rules nothing out. */
    Probe ANYTHING = new All(List.of());

    /** A node of the field has one of the keys, or a key in one of the ranges. */
    record Lookup(IndexDefinition field, List<Long> keys, List<Range> ranges) implements Probe {}

    /** The node, or a node within it, matches a full-text query. */
    record Text(Supplier<? extends TextLookup> lookup) implements Probe {}

    record All(List<Probe> parts) implements Probe {}

    record Any(List<Probe> parts) implements Probe {}

    /** A range of keys, inclusive at both ends. */
    record Range(long from, long to) {
        /** Returns the range of keys that a stored value can have if it equals the given value. */
        static Range around(KeyType domain, AtomicValue value, int implicitZoneMinutes) {
            if (value instanceof NumericValue number) {
                // A decimal may become a double a little differently than its text does.
                double exact = number.getDoubleValue();
                return new Range(
                        KeyType.ofNumber(Math.nextDown(Math.nextDown(exact))),
                        KeyType.ofNumber(Math.nextUp(Math.nextUp(exact))));
            }
            if (value instanceof CalendarValue time) {
                // A stored time without a zone has the key that it would have in UTC.
                long key = KeyType.ofTime(time, implicitZoneMinutes);
                long shifted = KeyType.bounded(key + 60L * implicitZoneMinutes);
                return new Range(Math.min(key, shifted), Math.max(key, shifted));
            }
            long key = domain.keyOf(value.getStringValue());
            return new Range(key, key);
        }
    }

    static Probe all(List<Probe> parts) {
        List<Probe> known =
                parts.stream().filter(part -> !part.equals(ANYTHING)).toList();
        return known.size() == 1 ? known.get(0) : new All(known);
    }

    static Probe any(List<Probe> parts) {
        return parts.contains(ANYTHING) ? ANYTHING : parts.size() == 1 ? parts.get(0) : new Any(parts);
    }

    default Stream<IndexDefinition> fields() {
        if (this instanceof Text) {
            return Stream.empty();
        }
        return this instanceof Lookup lookup
                ? Stream.of(lookup.field)
                : (this instanceof All all ? all.parts : ((Any) this).parts)
                        .stream().flatMap(Probe::fields);
    }
}
