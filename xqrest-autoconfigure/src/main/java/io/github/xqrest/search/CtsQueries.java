package io.github.xqrest.search;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.index.Words;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** A cts query is its XML serialization, so it can be built by function, written by hand or put into options. */
public final class CtsQueries {
    private static final String CTS = Namespaces.CTS;

    /** Options that ask for what every search does anyway. */
    static final Set<String> ALWAYS_SO = Set.of(
            "case-insensitive",
            "diacritic-insensitive",
            "punctuation-insensitive",
            "whitespace-insensitive",
            "unstemmed",
            "unwildcarded",
            "unordered");

    private CtsQueries() {}

    /** A string stands for a word query. */
    public static Query of(GroundedValue queries) {
        List<Query> parts = Values.items(queries).stream()
                .map(item -> Nodes.element(item) != null
                        ? read(requireNonNull(Nodes.element(item)))
                        : new Query.Phrase(Words.of(Values.text(item))))
                .toList();
        return parts.size() == 1 ? parts.get(0) : new Query.Or(parts);
    }

    /** Throws IllegalArgumentException for what we cannot honour. */
    static Query read(NodeInfo query) {
        for (NodeInfo option : Nodes.elements(query, "option")) {
            if (!ALWAYS_SO.contains(option.getStringValue())
                    && !option.getStringValue().startsWith("lang=")) {
                throw new IllegalArgumentException("The query option " + option.getStringValue()
                        + " is not supported. Searches ignore case and accents, and match whole words.");
            }
        }
        return switch (query.getLocalPart()) {
            case "and-query" -> new Query.And(subqueries(query));
            case "or-query" -> new Query.Or(subqueries(query));
            case "not-query" -> new Query.Not(new Query.Or(subqueries(query)));
            case "and-not-query" ->
                Query.and(
                        new Query.And(subqueries(Nodes.first(query, "positive"))),
                        new Query.Not(new Query.Or(subqueries(Nodes.first(query, "negative")))));
            case "true-query" -> Query.ALL;
            case "false-query" -> Query.NONE;
            case "word-query" -> any(query, "text", text -> new Query.Phrase(Words.of(text)));
            case "collection-query" -> any(query, "uri", Query.InCollection::new);
            case "document-query" -> any(query, "uri", Query.HasUri::new);
            case "directory-query" -> directory(query);
            case "element-word-query" -> inElements(query, Query.Contains::new);
            case "element-value-query" -> inElements(query, Query.HasWordsOnly::new);
            default -> throw new IllegalArgumentException("The query " + query.getDisplayName() + " is not supported.");
        };
    }

    private static List<Query> subqueries(@Nullable NodeInfo parent) {
        return Nodes.elements(parent).stream()
                .filter(child -> !Set.of("option", "annotation").contains(child.getLocalPart()))
                .map(CtsQueries::read)
                .toList();
    }

    private static Query any(NodeInfo query, String child, Function<String, Query> each) {
        List<Query> parts = Nodes.elements(query, child).stream()
                .map(element -> each.apply(element.getStringValue()))
                .toList();
        return parts.size() == 1 ? parts.get(0) : new Query.Or(parts);
    }

    private static Query directory(NodeInfo query) {
        boolean deep = "infinity".equals(Nodes.attribute(query, "depth"));
        return any(query, "uri", uri -> new Query.InDirectory(uri.strip().replaceFirst("/?$", "/"), deep));
    }

    private static Query inElements(NodeInfo query, Function<List<String>, Query.Test> test) {
        return new Query.Or(Nodes.elements(query, "element").stream()
                .map(element ->
                        any(query, "text", text -> new Query.InField(fieldOf(element), test.apply(Words.of(text)))))
                .toList());
    }

    private static String fieldOf(NodeInfo element) {
        String name = element.getStringValue().strip();
        if (name.startsWith("{")) {
            return name;
        }
        int colon = name.indexOf(':');
        return "{" + (colon < 0 ? "" : element.getAllNamespaces().getURIForPrefix(name.substring(0, colon), false))
                + "}" + name.substring(colon + 1);
    }

    /** Writes the queries that text without constraints can give; others appear as an empty element of their kind. */
    public static TreeBuilder write(Query query, TreeBuilder tree) {
        if (query instanceof Query.Phrase phrase) {
            return tree.start(CTS, "cts:word-query")
                    .leaf(CTS, "cts:text", String.join(" ", phrase.words()))
                    .end();
        }
        if (query instanceof Query.InCollection collection) {
            return tree.start(CTS, "cts:collection-query")
                    .leaf(CTS, "cts:uri", collection.name())
                    .end();
        }
        if (query instanceof Query.InField field) {
            return tree.start(
                            CTS,
                            field.test() instanceof Query.Contains
                                    ? "cts:element-word-query"
                                    : field.test() instanceof Query.HasWordsOnly
                                            ? "cts:element-value-query"
                                            : "cts:element-range-query")
                    .leaf(CTS, "cts:element", field.name())
                    .end();
        }
        tree.start(
                CTS,
                query instanceof Query.Not
                        ? "cts:not-query"
                        : query instanceof Query.Or ? "cts:or-query" : "cts:and-query");
        (query instanceof Query.Not not
                        ? List.of(not.part())
                        : query instanceof Query.Or any
                                ? any.parts()
                                : query instanceof Query.And all ? all.parts() : List.<Query>of())
                .forEach(part -> write(part, tree));
        return tree.end();
    }
}
