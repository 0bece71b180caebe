package io.github.xqrest.search;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Query;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/** Translates MarkLogic's queries by example into cts queries. What cannot be translated is an IllegalArgumentException. */
public final class QueryByExample {
    public static final String NAMESPACE = "http://marklogic.com/appservices/querybyexample";

    private static final int MAX_DEPTH = 100;

    /**
     * A part of an example, in either form.
     *
     * @param name an operator such as {@code $and}, or the store's name for an element or property, or {@code @} and such a name
     * @param value null if it has parts instead
     */
    private record Part(String name, @Nullable AtomicValue value, List<Part> parts) {}

    private final CtsWriter out;

    private QueryByExample(Xml xml) {
        this.out = new CtsWriter(xml.tree());
    }

    /** @param example the value of {@code $query}, or the element {@code query} */
    public static NodeInfo toCts(GroundedValue example, Xml xml) {
        QueryByExample writer = new QueryByExample(xml);
        writer.writeAll(
                example instanceof NodeInfo query ? ofXml(query, 0).parts : ofJson("$and", example, 0).parts, null);
        return writer.out.tree().element();
    }

    private static Part ofJson(String name, GroundedValue value, int depth) {
        checkDepth(depth);
        if (value instanceof ArrayItem array) {
            if (name.startsWith("$") && !name.matches("\\$(and|or|word|value|eq)")) {
                throw new IllegalArgumentException("A query by example cannot have " + name + " with an array.");
            }
            // The members are the operands of an operator, and otherwise alternatives.
            boolean joins = name.matches("\\$(and|or)");
            return new Part(
                    joins ? name : "$or",
                    null,
                    Values.each(array.members(), member -> ofJson(joins ? "$and" : name, member, depth + 1)));
        }
        if (value instanceof MapItem map) {
            return new Part(
                    name,
                    null,
                    Values.each(
                            Values.entries(map).entrySet(),
                            entry -> ofJson(
                                    (entry.getKey().startsWith("$") ? "" : "{}") + entry.getKey(),
                                    entry.getValue(),
                                    depth + 1)));
        }
        if (!(value instanceof AtomicValue atomic) || name.matches("\\$(and|or|not)")) {
            throw new IllegalArgumentException("The example has null, or a plain value where it needs an object.");
        }
        return new Part(name, atomic, List.of());
    }

    private static Part ofXml(NodeInfo element, int depth) {
        checkDepth(depth);
        boolean isOperator = element.getURI().equals(NAMESPACE);
        String text = element.getStringValue().strip();
        List<Part> parts = new ArrayList<>();
        element.attributes().forEach(attribute -> {
            NodeName name = attribute.getNodeName();
            parts.add(new Part(
                    (isOperator ? "$" : "@{" + name.getURI() + "}") + name.getLocalPart(),
                    Values.untyped(attribute.getValue()),
                    List.of()));
        });
        Nodes.elements(element).forEach(child -> parts.add(ofXml(child, depth + 1)));
        String name = (isOperator ? "$" : "{" + element.getURI() + "}") + element.getLocalPart();
        if (!Nodes.elements(element).isEmpty() || text.isEmpty()) {
            return new Part(name, null, parts);
        }
        if (parts.isEmpty()) {
            return new Part(name, Values.untyped(text), parts);
        }
        parts.add(new Part(isOperator ? name : "$value", Values.untyped(text), List.of()));
        return new Part(isOperator ? "$and" : name, null, parts);
    }

    private static void checkDepth(int depth) {
        if (depth > MAX_DEPTH) {
            throw new IllegalArgumentException("The example is nested more than " + MAX_DEPTH + " deep.");
        }
    }

    /** Equal names of elements are alternatives. All other parts must hold. */
    private void writeAll(List<Part> parts, @Nullable String field) {
        List<String> options = parts.stream()
                        .anyMatch(part ->
                                part.name.equals("$exact") && textOf(part).equals("true"))
                ? List.of("exact")
                : List.of();
        Collection<List<Part>> groups = parts.stream()
                // Results are always filtered.
                .filter(part -> !part.name.matches("\\$(exact|filtered)"))
                .collect(Collectors.groupingBy(
                        part -> part.name.startsWith("{") ? part.name : new Object(),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values();
        out.query(
                "and",
                () -> groups.forEach(same -> out.query("or", () -> same.forEach(part -> write(part, field, options)))));
    }

    /** @param field the element or property that the part is in, if it is in one */
    private void write(Part part, @Nullable String field, List<String> options) {
        switch (part.name) {
            case "$and" -> writeAll(part.parts, field);
            case "$or" -> out.query("or", () -> part.parts.forEach(one -> write(one, field, options)));
            case "$not" -> out.query("not", () -> writeAll(part.parts, field));
            case "$word" -> out.text("word", field, List.of(textOf(part)), options, null);
            case "$value" -> writeValue(required(field, part), part, options);
            case "$exists" -> out.within(required(field, part), () -> out.query("true", () -> {}));
            case "$lt", "$le", "$gt", "$ge", "$eq", "$ne" ->
                out.range(
                        required(field, part),
                        Query.Operator.valueOf(part.name.substring(1).toUpperCase(Locale.ROOT)),
                        part.value instanceof NumericValue ? "xs:decimal" : Constraint.UNTYPED,
                        List.of(textOf(part)),
                        List.of());
            default -> writeNamed(part, field, options);
        }
    }

    private void writeNamed(Part part, @Nullable String field, List<String> options) {
        if (part.name.startsWith("$")) {
            throw new IllegalArgumentException("A query by example cannot have " + part.name + " here.");
        }
        if (part.name.startsWith("@")) {
            writeValue(required(field, part) + part.name, part, options);
        } else if (part.value != null) {
            writeValue(part.name, part, options);
        } else if (part.parts.isEmpty()) {
            out.within(part.name, () -> out.query("true", () -> {}));
        } else {
            // The conditions on children and attributes have to hold for the same element.
            List<Part> inner = part.parts.stream()
                    .filter(one -> hasNames(one) || one.name.equals("$exact"))
                    .toList();
            out.query("and", () -> {
                writeAll(part.parts.stream().filter(one -> !hasNames(one)).toList(), part.name);
                if (inner.stream().anyMatch(QueryByExample::hasNames)) {
                    out.within(part.name, () -> writeAll(inner, part.name));
                }
            });
        }
    }

    private static boolean hasNames(Part part) {
        return !part.name.startsWith("$") || part.parts.stream().anyMatch(QueryByExample::hasNames);
    }

    private void writeValue(String field, Part part, List<String> options) {
        if (part.value instanceof NumericValue) {
            out.range(field, Query.Operator.EQ, "xs:decimal", List.of(textOf(part)), List.of());
        } else {
            out.text("value", field, List.of(textOf(part)), options, null);
        }
    }

    private static String textOf(Part part) {
        if (part.value == null) {
            throw new IllegalArgumentException(part.name + " needs a plain value.");
        }
        return part.value.getStringValue();
    }

    private static String required(@Nullable String field, Part part) {
        if (field == null) {
            throw new IllegalArgumentException(part.name + " belongs in an element or a property.");
        }
        return field;
    }
}
