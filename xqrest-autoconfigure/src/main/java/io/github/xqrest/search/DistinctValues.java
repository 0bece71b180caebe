package io.github.xqrest.search;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.xml.NamePath;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.store.Query;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.ObjectValue;

/** The values that a {@code values} option names, and aggregates of them. They come from {@code cts:values}. */
public final class DistinctValues {
    private static final String PROLOG =
            "xquery version '1.0-ml'; declare variable $reference external; declare variable $options external; declare variable $query external;";
    private static final String VALUES = "cts:values($reference, (), $options, $query)";
    private static final String SQUARES = "(let $mean := avg($all) return sum($all ! ((. - $mean) * (. - $mean))))";
    private static final Map<String, String> AGGREGATES = Map.of(
            "count", "count($all)",
            "sum", "sum($all)",
            "avg", "avg($all)",
            "min", "min($all)",
            "max", "max($all)",
            "median",
                    "let $middle := (count($all) + 1) div 2 return avg((sort($all)[floor($middle)], sort($all)[ceiling($middle)]))",
            "variance", "$all[2] ! (" + SQUARES + " div (count($all) - 1))",
            "variance-population", "$all[1] ! (" + SQUARES + " div count($all))",
            "stddev", "$all[2] ! math:sqrt(" + SQUARES + " div (count($all) - 1))",
            "stddev-population", "$all[1] ! math:sqrt(" + SQUARES + " div count($all))");

    private final Codebase codebase;
    private final NodeInfo option;
    private final NodeInfo reference;
    private final List<String> settings;
    private final Query query;

    public record Counted(AtomicValue value, long frequency) {}

    /**
     * Throws IllegalArgumentException if the options have no such values.
     *
     * @param more options of {@code cts:values}, which replace those of the same kind in the search options
     */
    public DistinctValues(String name, SearchOptions options, List<String> more, Query query, Codebase codebase) {
        this.option = Nodes.elements(options.element()).stream()
                .filter(child ->
                        child.getLocalPart().matches("values|tuples") && name.equals(Nodes.attribute(child, "name")))
                .findFirst()
                .orElseThrow(
                        () -> new IllegalArgumentException("The search options have no values named " + name + "."));
        List<NodeInfo> sources = Nodes.elements(option).stream()
                .filter(child -> !child.getLocalPart().matches("aggregate|values-option|annotation"))
                .toList();
        if (sources.size() != 1) {
            throw new IllegalArgumentException(
                    "Values come from one range, collection or uri. Tuples are not supported.");
        }
        NodeInfo source = sources.get(0);
        this.codebase = codebase;
        this.query = Query.and(query, options.restriction());
        this.reference = referenceTo(source, codebase.engine().xml().tree());
        Function<String, String> kind =
                setting -> setting.replaceFirst("=.*|^(a|de)(?=scending)|^(item|fragment)-(?=frequency)", "");
        this.settings = Stream.of(
                        more.stream(),
                        Nodes.elements(option, "values-option").stream()
                                .map(own -> own.getStringValue().strip())
                                .filter(own -> more.stream().map(kind).noneMatch(kind.apply(own)::equals)),
                        Stream.ofNullable(Nodes.attribute(source, "type"))
                                .map(type -> "type=" + type.replace("xs:", "")),
                        Stream.ofNullable(Nodes.attribute(source, "collation"))
                                .filter(uri -> !uri.isEmpty())
                                .map(uri -> "collation=" + uri))
                .flatMap(Function.identity())
                .toList();
    }

    private static NodeInfo referenceTo(NodeInfo source, TreeBuilder tree) {
        String kind = source.getLocalPart();
        String field = Constraint.fieldOf(source);
        if (kind.matches("uri|collection")
                && Nodes.attribute(source, "prefix", "").isEmpty()) {
            return tree.start(Namespaces.CTS, "cts:" + kind + "-reference")
                    .end()
                    .element();
        }
        if (!kind.equals("range") || field == null || Nodes.first(source, "bucket") != null) {
            throw new IllegalArgumentException(
                    "Values come from all URIs or collections, or from a range on an element, attribute, property or path.");
        }
        String[] names = field.split("@(?=\\{)", -1);
        if (NamePath.isPath(field)) {
            tree.start(Namespaces.CTS, "cts:path-reference").leaf(Namespaces.CTS, "cts:path-expression", field);
        } else {
            tree.start(Namespaces.CTS, names.length > 1 ? "cts:element-attribute-reference" : "cts:element-reference")
                    .leaf(Namespaces.CTS, "cts:element", names[0]);
            Stream.of(names).skip(1).forEach(name -> tree.leaf(Namespaces.CTS, "cts:attribute", name));
        }
        return tree.end().element();
    }

    /** Whether each value is to be written as a tuple of one. */
    public boolean asTuples() {
        return "consistent".equals(Nodes.attribute(option, "style"));
    }

    public List<String> aggregatesInOptions() {
        return Values.each(Nodes.elements(option, "aggregate"), aggregate -> Nodes.attribute(aggregate, "apply", ""));
    }

    public List<Counted> values() {
        List<Item> pairs = Values.items(run(VALUES + " ! (., cts:frequency(.))", settings));
        return IntStream.range(0, pairs.size() / 2)
                .mapToObj(at -> new Counted(
                        (AtomicValue) pairs.get(2 * at),
                        Long.parseLong(pairs.get(2 * at + 1).getStringValue())))
                .toList();
    }

    /** Each occurrence of a value counts, unless the options ask for {@code fragment-frequency}. Returns an empty string if there is no result. */
    public String aggregate(String name) {
        String expression = AGGREGATES.get(name);
        if (expression == null) {
            throw new IllegalArgumentException("The aggregate " + name + " is not supported. These are: "
                    + String.join(", ", new TreeSet<>(AGGREGATES.keySet())) + ".");
        }
        List<String> all = Stream.concat(
                        settings.stream().filter(setting -> !setting.startsWith("limit=")),
                        settings.contains("fragment-frequency") ? Stream.empty() : Stream.of("item-frequency"))
                .toList();
        return Values.joined(run(
                "let $all := for $value in " + VALUES + ", $each in 1 to cts:frequency($value) return $value return "
                        + expression,
                all));
    }

    private GroundedValue run(String body, List<String> lexiconOptions) {
        return codebase.query(PROLOG + body, ModuleUris.uri("/"))
                .run(Map.of(
                        "reference",
                        reference,
                        "options",
                        Values.strings(lexiconOptions),
                        "query",
                        new ObjectValue<>(query)));
    }
}
