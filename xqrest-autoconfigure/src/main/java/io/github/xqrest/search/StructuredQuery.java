package io.github.xqrest.search;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Query;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Translates MarkLogic's structured queries into cts queries. What cannot be translated is an IllegalArgumentException. */
public final class StructuredQuery {
    private static final int MAX_DEPTH = 100;

    /** The children that are settings of a query, and not queries themselves. */
    private static final Set<String> SETTINGS = Set.of(
            "annotation",
            "attribute",
            "constraint-name",
            "distance",
            "distance-weight",
            "element",
            "field",
            "fragment-scope",
            "json-property",
            "minimum-distance",
            "ordered",
            "path-index");

    private final SearchOptions options;
    private final CtsWriter out;
    private int depth;

    private StructuredQuery(SearchOptions options, CtsWriter out) {
        this.options = options;
        this.out = out;
    }

    /** Reads structured queries and cts queries, all of which must match. */
    public static QueryText.Parsed parse(List<NodeInfo> queries, SearchOptions options, Xml xml) {
        CtsWriter out = new CtsWriter(xml.tree());
        out.query("and", () -> queries.forEach(new StructuredQuery(options, out)::write));
        return QueryText.of(out.tree().element(), options);
    }

    private void write(NodeInfo query) {
        if (++depth > MAX_DEPTH) {
            throw new IllegalArgumentException("The query is nested more than " + MAX_DEPTH + " deep.");
        }
        if (query.getURI().equals(Namespaces.CTS)) {
            out.tree().copy(query);
        } else if (!query.getURI().equals(Namespaces.SEARCH)) {
            throw new IllegalArgumentException(
                    "The query " + query.getDisplayName() + " is not in the namespace " + Namespaces.SEARCH + ".");
        } else if (!requireNonNullElse(Nodes.text(query, "fragment-scope"), "documents")
                .equals("documents")) {
            throw new IllegalArgumentException(
                    "Documents have no properties here, so the fragment-scope has to be documents.");
        } else if (query.getLocalPart().endsWith("-constraint-query")) {
            writeConstrained(query);
        } else {
            writeOwn(query);
        }
        depth--;
    }

    private void writeOwn(NodeInfo query) {
        String kind = query.getLocalPart().replaceFirst("-query$", "");
        switch (kind) {
            case "query", "and", "document-fragment" -> out.query("and", () -> writeOrdered(query));
            case "or", "not" -> out.query(kind, () -> writeParts(query));
            case "true", "false" -> out.query(kind, () -> {});
            case "and-not", "not-in" ->
                out.query(
                        kind,
                        () -> Stream.of("positive", "negative")
                                .forEach(side -> out.side(side, () -> writeParts(required(query, side + "-query")))));
            case "near" ->
                out.query(kind, Map.of("distance", requireNonNullElse(Nodes.text(query, "distance"), "10")), () -> {
                    writeOrdered(query);
                    out.leaves(
                            "option",
                            Values.each(texts(query, "minimum-distance"), least -> "minimum-distance=" + least));
                });
            case "container" -> out.within(fieldOf(query), () -> out.query("and", () -> writeParts(query)));
            case "collection", "document" -> out.query(kind, () -> out.leaves("uri", texts(query, "uri")));
            case "directory" ->
                out.query(
                        kind,
                        Map.of(
                                "depth",
                                Nodes.attribute(query, "depth", isOn(query, "infinite", true) ? "infinity" : "1")),
                        () -> out.leaves("uri", texts(query, "uri")));
            case "term" -> writeText("word", null, query, options.termOptions());
            case "word" -> writeText(kind, fieldOf(query), query, List.of());
            case "value" -> writeValue(query);
            case "range" ->
                out.range(
                        fieldOf(query),
                        operatorOf(query),
                        Nodes.attribute(query, "type", Constraint.UNTYPED),
                        texts(query, "value"),
                        Stream.concat(
                                        texts(query, "range-option").stream(),
                                        Stream.ofNullable(Nodes.attribute(query, "collation"))
                                                .map(uri -> "collation=" + uri))
                                .toList());
            case "qtext" -> QueryXml.write(QueryText.parse(query.getStringValue(), options), out.tree());
            case "operator-state" -> writeState(query);
            default -> throw new IllegalArgumentException("The query " + query.getLocalPart() + " is not supported.");
        }
    }

    /** JSON has the parts of a query in the array {@code queries}. */
    private void writeParts(NodeInfo parent) {
        for (NodeInfo child : Nodes.elements(parent)) {
            if (child.getLocalPart().equals("queries")) {
                Nodes.elements(child).forEach(this::write);
            } else if (!SETTINGS.contains(child.getLocalPart())) {
                write(child);
            }
        }
    }

    private void writeOrdered(NodeInfo parent) {
        writeParts(parent);
        out.leaves("option", isOn(parent, "ordered", false) ? List.of("ordered") : List.of());
    }

    private void writeText(String kind, @Nullable String field, NodeInfo query, List<String> usualOptions) {
        List<String> own = texts(query, "term-option");
        out.text(kind, field, texts(query, "text"), own.isEmpty() ? usualOptions : own, Nodes.text(query, "weight"));
    }

    private void writeValue(NodeInfo query) {
        switch (Nodes.attribute(query, "type", "string")) {
            case "number" ->
                out.range(fieldOf(query), Query.Operator.EQ, "xs:decimal", texts(query, "text"), List.of());
            case "null" -> throw new IllegalArgumentException("A value-query cannot look for null.");
            default -> writeText("value", fieldOf(query), query, List.of());
        }
    }

    private void writeState(NodeInfo query) {
        String operator = required(query, "operator-name").getStringValue();
        String state = required(query, "state-name").getStringValue();
        if (!requireNonNullElse(options.operator(operator), Map.of()).containsKey(state)) {
            throw new IllegalArgumentException(
                    "The options have no state " + state + " of an operator " + operator + ".");
        }
        out.query("and", Map.of("operator-ref", operator, "state-ref", state), () -> {});
    }

    private void writeConstrained(NodeInfo query) {
        String name = required(query, "constraint-name").getStringValue().strip();
        Constraint constraint = options.constraints().get(name);
        String kind = query.getLocalPart().replace("-constraint-query", "");
        boolean contains = kind.equals("container") || kind.equals("element");
        if (constraint == null || !constraint.kind().name().equalsIgnoreCase(contains ? "word" : kind)) {
            throw new IllegalArgumentException(
                    "The options have no supported " + kind + " constraint named " + name + ".");
        }
        if (contains) {
            out.within(constraint.field(), () -> out.query("and", () -> writeParts(query)));
        } else if (constraint.kind() == Constraint.Kind.WORD) {
            writeText("word", constraint.field(), query, constraint.termOptions());
        } else {
            List<Query> any = Stream.of("text", "value", "uri")
                    .flatMap(child -> texts(query, child).stream())
                    .map(value -> constraint.query(operatorOf(query), value))
                    .toList();
            QueryXml.write(new Query.Or(any), Map.of(), out.tree());
        }
    }

    private static String fieldOf(NodeInfo query) {
        String field = Constraint.fieldOf(query);
        if (field == null) {
            throw new IllegalArgumentException(
                    "A " + query.getLocalPart()
                            + " needs an element, a json-property, or a path-index without predicates. Fields are not supported.");
        }
        return field;
    }

    private static Query.Operator operatorOf(NodeInfo query) {
        String written = requireNonNullElse(Nodes.text(query, "range-operator"), "EQ");
        return Stream.of(Query.Operator.values())
                .filter(operator -> operator.name().equals(written))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "The range-operator is LT, LE, GT, GE, EQ or NE, not '" + written + "'."));
    }

    private static NodeInfo required(NodeInfo query, String child) {
        NodeInfo found = Nodes.first(query, child);
        if (found == null) {
            throw new IllegalArgumentException("A " + query.getLocalPart() + " needs a " + child + ".");
        }
        return found;
    }

    private static boolean isOn(NodeInfo query, String flag, boolean fallback) {
        String text = Nodes.text(query, flag);
        return text == null ? fallback : text.equals("true") || text.equals("1");
    }

    private static List<String> texts(NodeInfo query, String child) {
        return Values.each(Nodes.elements(query, child), NodeInfo::getStringValue);
    }
}
