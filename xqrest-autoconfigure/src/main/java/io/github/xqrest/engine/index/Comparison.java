package io.github.xqrest.engine.index;

import static java.util.Objects.requireNonNull;
import static net.sf.saxon.expr.parser.OperatorSymbol.FEQ;
import static net.sf.saxon.expr.parser.OperatorSymbol.FGE;
import static net.sf.saxon.expr.parser.OperatorSymbol.FGT;
import static net.sf.saxon.expr.parser.OperatorSymbol.FLE;
import static net.sf.saxon.expr.parser.OperatorSymbol.FLT;

import io.github.xqrest.engine.index.Scope.Cast;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.parser.OperatorSymbol;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;

/**
 * A sargable predicate: a comparison of nodes in the tested item with search keys.
 *
 * @param operator a value comparison's operator, with the nodes on its left
 */
record Comparison(
        Scope.Comparand nodes, OperatorSymbol operator, boolean general, boolean byCodePoints, SearchKeys keys)
        implements Condition {
    static final Map<OperatorSymbol, String> OPERATORS = Map.of(FEQ, "=", FLT, "<", FLE, "<=", FGT, ">", FGE, ">=");

    private static final int MAX_RANGES = 16;

    @Override
    public Condition from(PathEnd start) {
        return new Comparison(nodes.at(nodes.path().from(start)), operator, general, byCodePoints, keys);
    }

    @Override
    public Probe probe(XPathContext context) {
        List<AtomicValue> values = field(KeyType.TEXT) == null ? null : keys.evaluate(context);
        if (values == null) {
            return Probe.ANYTHING;
        }
        Map<KeyType, List<Probe.Range>> sought = new EnumMap<>(KeyType.class);
        for (AtomicValue key : values) {
            KeyType domain = domainFor(key.getUType());
            if (domain == null
                    || (nodes.cast() == Cast.STRING_OR_BLANK && acceptsBlank(key))
                    || (domain == KeyType.TOKENS && !KeyType.isToken(key.getStringValue()))) {
                return Probe.ANYTHING;
            }
            List<Probe.Range> ranges = sought.computeIfAbsent(domain, none -> new ArrayList<>());
            if (!key.isNaN()) {
                ranges.add(rangeFor(Probe.Range.around(domain, key, context.getImplicitTimezone())));
            }
        }
        List<Probe> lookups = new ArrayList<>();
        sought.forEach((domain, ranges) -> lookups.add(lookup(requireNonNull(field(domain)), ranges)));
        return Probe.any(lookups);
    }

    /** Tells whether the empty string may match. A missing node has that value, but no index entry. */
    private boolean acceptsBlank(AtomicValue key) {
        return key.getStringValue().isEmpty() || operator == FLT || operator == FLE;
    }

    /** Returns the domain in which the nodes are compared with a key of this type, or null if no index supports the comparison. */
    private @Nullable KeyType domainFor(UType type) {
        Cast cast = nodes.cast();
        if (cast == Cast.TOKENS) {
            return operator == FEQ && byCodePoints && UType.STRING_LIKE.subsumes(type) ? KeyType.TOKENS : null;
        }
        boolean untyped = cast == null && general;
        if (UType.STRING_LIKE.subsumes(type)) {
            boolean asText = cast == null || cast == Cast.STRING || cast == Cast.STRING_OR_BLANK;
            return !asText || !byCodePoints ? null : operator == FEQ ? KeyType.TEXT : KeyType.ORDERED_TEXT;
        }
        if (UType.NUMERIC.subsumes(type)) {
            // Against a float, a decimal loses digits.
            return untyped || cast == Cast.NUMBER ? type.equals(UType.FLOAT) ? null : KeyType.NUMBER : null;
        }
        if (type.equals(UType.DATE)) {
            return untyped || cast == Cast.DATE ? KeyType.DATE : null;
        }
        return type.equals(UType.DATE_TIME) && (untyped || cast == Cast.DATE_TIME) ? KeyType.DATE_TIME : null;
    }

    private Probe.Range rangeFor(Probe.Range equal) {
        return switch (operator) {
            case FLT, FLE -> new Probe.Range(KeyType.MIN_KEY, equal.to());
            case FGT, FGE -> new Probe.Range(equal.from(), KeyType.MAX_KEY);
            default -> equal;
        };
    }

    private Probe lookup(IndexDefinition field, List<Probe.Range> sought) {
        Set<Long> exact = new LinkedHashSet<>();
        List<Probe.Range> ranges = new ArrayList<>();
        for (Probe.Range range : sought) {
            if (operator == FEQ && range.to() - range.from() <= 1) {
                exact.addAll(List.of(range.from(), range.to()));
            } else {
                ranges.add(range);
            }
        }
        if (field.domain() != KeyType.TEXT && field.domain() != KeyType.ORDERED_TEXT) {
            exact.add(KeyType.UNCASTABLE);
        }
        if (nodes.single() && mayRepeat()) {
            exact.add(KeyType.REPEATED);
        }
        return ranges.size() > MAX_RANGES ? Probe.ANYTHING : new Probe.Lookup(field, List.copyOf(exact), ranges);
    }

    private boolean mayRepeat() {
        return nodes.path().fromSubject().leaf() == IndexDefinition.Leaf.ELEMENT;
    }

    private @Nullable IndexDefinition field(KeyType domain) {
        return nodes.path().pathEnd().field(domain);
    }

    /** Merges the probes of two bounds into one range. Returns null if different nodes could satisfy the two bounds. */
    @Nullable
    Probe intersect(Probe own, Comparison other, Probe others) {
        if (!nodes.path().sharesNodeWith(other.nodes.path())
                || !(own instanceof Probe.Lookup one)
                || !(others instanceof Probe.Lookup two)
                || !one.field().equals(two.field())
                || !isOneRange(one)
                || !isOneRange(two)) {
            return null;
        }
        Set<Long> exact = new LinkedHashSet<>(one.keys());
        if (mayRepeat()) {
            exact.add(KeyType.REPEATED);
        }
        Probe.Range first = one.ranges().get(0);
        Probe.Range second = two.ranges().get(0);
        return new Probe.Lookup(
                one.field(),
                List.copyOf(exact),
                List.of(new Probe.Range(Math.max(first.from(), second.from()), Math.min(first.to(), second.to()))));
    }

    private static boolean isOneRange(Probe.Lookup lookup) {
        return lookup.ranges().size() == 1 && lookup.keys().stream().allMatch(key -> key < KeyType.MIN_KEY);
    }

    @Override
    public boolean isIndexable() {
        return field(KeyType.TEXT) != null && (byCodePoints || !UType.STRING_LIKE.subsumes(keys.type()));
    }

    @Override
    public Stream<IndexDefinition> likelyFields() {
        KeyType domain =
                domainFor(keys.type().overlaps(UType.STRING_LIKE) && operator == FEQ ? UType.STRING : keys.type());
        return Stream.ofNullable(domain == null ? null : field(domain));
    }

    @Override
    public String toString() {
        IndexDefinition field = field(KeyType.TEXT);
        String path = field == null ? "." : field.path();
        return (nodes.cast() == Cast.TOKENS ? "tokenize(" + path + ")" : path) + " " + OPERATORS.get(operator) + " ?";
    }
}
