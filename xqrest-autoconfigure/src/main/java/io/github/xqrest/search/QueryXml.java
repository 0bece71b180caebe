package io.github.xqrest.search;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.NamePath;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.store.Query;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BigDecimalValue;
import net.sf.saxon.value.DoubleValue;
import org.jspecify.annotations.Nullable;

/** Converts query text to a cts query, and back. MarkLogic's {@code qtext} attributes record how each part was typed. */
public final class QueryXml {

    private static final String CTS = Namespaces.CTS;
    static final NodeName TYPE = new FingerprintedQName("xsi", NamespaceUri.SCHEMA_INSTANCE, "type");

    private QueryXml() {}

    public static TreeBuilder write(QueryText.Parsed parsed, TreeBuilder tree) {
        return parsed.clause().equals(Clause.NOTHING)
                ? write(parsed.query(), Map.of("qtextempty", "1"), tree)
                : write(parsed.clause(), false, tree);
    }

    private static TreeBuilder write(Clause clause, boolean grouped, TreeBuilder tree) {
        Map<String, String> notes = new TreeMap<>(grouped ? Map.of("qtextgroup", "( )") : Map.of());
        if (clause instanceof Clause.Grouped group) {
            return write(group.part(), true, tree);
        }
        if (clause instanceof Clause.Term term) {
            notes.put("qtextref", "cts:text");
            notes.putAll(term.quoted() ? Map.of("qtextpre", "\"", "qtextpost", "\"") : Map.of());
            start("word", notes, tree).leaf(CTS, "cts:text", term.words());
            term.options().forEach(option -> tree.leaf(CTS, "cts:option", option));
            return tree.end();
        }
        if (clause instanceof Clause.Near near) {
            notes.putAll(Map.of("qtextconst", near.text(), "distance", String.valueOf(near.distance())));
            return write(near.right(), false, write(near.left(), false, start("near", notes, tree)))
                    .end();
        }
        if (clause instanceof Clause.Constrained constrained && constrained.source() != null) {
            return copy(constrained.source(), notes, tree);
        }
        if (clause instanceof Clause.Worded worded) {
            notes.put("qtextconst", worded.text());
            startIn(worded.field(), "word", notes, null, tree)
                    .leaf(CTS, "cts:text", worded.term().words());
            worded.term().options().forEach(option -> tree.leaf(CTS, "cts:option", option));
            return tree.end();
        }
        if (clause instanceof Clause.Negated negated) {
            notes.put("qtextstart", "-");
            return write(negated.part(), false, start("not", notes, tree)).end();
        }
        List<Clause> parts = clause instanceof Clause.Joined joined
                ? joined.parts().stream().filter(part -> part.query() != null).toList()
                : List.of();
        if (clause instanceof Clause.Joined joined && !parts.isEmpty()) {
            notes.put("qtextjoin", joined.joiner());
            start(joined.joiner().equals("OR") ? "or" : "and", notes, tree);
            parts.forEach(part -> write(part, false, tree));
            return tree.end();
        }
        notes.put("qtextconst", clause.text());
        notes.putAll(
                clause instanceof Clause.State state
                        ? Map.of("operator-ref", state.operator(), "state-ref", state.state())
                        : Map.of());
        return write(clause.queryOrNone(), notes, tree);
    }

    static TreeBuilder write(Query query, Map<String, String> notes, TreeBuilder tree) {
        if (query instanceof Query.InCollection collection) {
            return start("collection", notes, tree)
                    .leaf(CTS, "cts:uri", collection.name())
                    .end();
        }
        if (query instanceof Query.InField field) {
            return write(field.name(), field.test(), notes, tree);
        }
        if (query instanceof Query.Not not) {
            return write(not.part(), Map.of(), start("not", notes, tree)).end();
        }
        start(query instanceof Query.Or ? "or" : "and", notes, tree);
        (query instanceof Query.Or any ? any.parts() : ((Query.And) query).parts())
                .forEach(part -> write(part, Map.of(), tree));
        return tree.end();
    }

    private static TreeBuilder copy(NodeInfo query, Map<String, String> notes, TreeBuilder tree) {
        tree.startLike(query);
        query.attributes().forEach(attribute -> {
            if (!notes.containsKey(attribute.getNodeName().getLocalPart())) {
                tree.attribute(attribute);
            }
        });
        notes.forEach(tree::attribute);
        query.children().forEach(tree::copy);
        return tree.end();
    }

    private static TreeBuilder write(String field, Query.Test test, Map<String, String> notes, TreeBuilder tree) {
        if (test instanceof Query.Between between) {
            // Within one element, so that both bounds hold for the same value.
            boolean named = !NamePath.isPath(field);
            if (named) {
                start("element", notes, tree).leaf(CTS, "cts:element", field.split("@(?=\\{)", -1)[0]);
            }
            start("and", named ? Map.of() : notes, tree);
            between.bounds().forEach(bound -> write(field, bound, Map.of(), tree));
            return named ? tree.end().end() : tree.end();
        }
        if (test instanceof Query.Compare compare) {
            AtomicValue bound = compare.value() instanceof Double number
                    ? new DoubleValue(number)
                    : compare.value() instanceof BigDecimal number
                            ? new BigDecimalValue(number)
                            : Values.string((String) compare.value());
            return value(bound, startIn(field, "range", notes, compare.operator(), tree))
                    .end();
        }
        return startIn(field, "value", notes, null, tree)
                .leaf(CTS, "cts:text", ((Query.HasWordsOnly) test).text())
                .end();
    }

    /** Starts a query on an element, an attribute or a path. */
    static TreeBuilder startIn(
            String field, String kind, Map<String, String> notes, Query.@Nullable Operator operator, TreeBuilder tree) {
        String[] names = field.split("@(?=\\{)", -1);
        start(
                (NamePath.isPath(field) ? "path-" : names.length > 1 ? "element-attribute-" : "element-") + kind,
                notes,
                tree);
        CtsQueries.OPERATORS.forEach(
                (written, known) -> tree.attribute("operator", known == operator ? written : null));
        if (NamePath.isPath(field)) {
            return tree.leaf(CTS, "cts:path-expression", field);
        }
        tree.leaf(CTS, "cts:element", names[0]);
        return names.length > 1 ? tree.leaf(CTS, "cts:attribute", names[1]) : tree;
    }

    /** Writes a bound of a range query. */
    public static TreeBuilder value(AtomicValue value, TreeBuilder tree) {
        return tree.start(CTS, "cts:value")
                .attribute(TYPE, value.getPrimitiveType().getDisplayName())
                .text(value.getStringValue())
                .end();
    }

    static TreeBuilder start(String kind, Map<String, String> notes, TreeBuilder tree) {
        tree.start(CTS, "cts:" + kind + "-query");
        notes.forEach(tree::attribute);
        return tree;
    }

    /** Returns null if the query, or a part of the query, cannot be written as text. */
    public static @Nullable String text(NodeInfo query) {
        String text = ungrouped(query);
        return text != null && Nodes.attribute(query, "qtextgroup") != null ? "(" + text + ")" : text;
    }

    private static @Nullable String ungrouped(NodeInfo query) {
        String constant = Nodes.attribute(query, "qtextempty") != null ? "" : Nodes.attribute(query, "qtextconst");
        if (constant != null) {
            return constant;
        }
        String kind = query.getLocalPart();
        if (kind.equals("word-query") && Nodes.elements(query, "text").size() == 1) {
            String words = Objects.toString(Nodes.text(query, "text"));
            boolean typed = Nodes.attribute(query, "qtextref") != null;
            return new Clause.Term(
                            typed ? words : words.replace('"', ' '),
                            typed ? Nodes.attribute(query, "qtextpre") != null : !words.matches("[\\p{Ll}\\p{N}]+"),
                            List.of())
                    .text();
        }
        if (!kind.matches("(and|or|not)-query")) {
            return null;
        }
        List<String> parts = new ArrayList<>();
        for (NodeInfo part : Nodes.elements(query)) {
            String text = text(part);
            if (text == null) {
                return null;
            }
            boolean loose = part.getLocalPart().matches("(and|or)-query")
                    && Nodes.attributes(part).isEmpty();
            parts.add(loose ? "(" + text + ")" : text);
        }
        String joiner = Nodes.attribute(query, "qtextjoin", kind.equals("and-query") ? "" : "OR");
        return (kind.equals("not-query") ? "-" : "") + String.join(joiner.isEmpty() ? " " : " " + joiner + " ", parts);
    }
}
