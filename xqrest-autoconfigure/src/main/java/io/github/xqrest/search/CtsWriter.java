package io.github.xqrest.search;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.xml.NamePath;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.store.Query;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the cts queries that other notations stand for. A field is the store's name for an element, attribute, property or path. */
record CtsWriter(TreeBuilder tree) {
    private static final String CTS = Namespaces.CTS;

    /** Writes a query such as {@code and}, whose content the step writes. */
    void query(String kind, Map<String, String> attributes, Runnable content) {
        QueryXml.start(kind, attributes, tree);
        content.run();
        tree.end();
    }

    void query(String kind, Runnable content) {
        query(kind, Map.of(), content);
    }

    /** Writes one side of a query that has two, such as {@code positive}. */
    void side(String name, Runnable content) {
        tree.start(CTS, "cts:" + name);
        content.run();
        tree.end();
    }

    void leaves(String name, List<String> texts) {
        texts.forEach(text -> tree.leaf(CTS, "cts:" + name, text));
    }

    void within(String field, Runnable content) {
        if (NamePath.isPath(field) || field.contains("@{")) {
            throw new IllegalArgumentException("Only an element or a JSON property can contain a query.");
        }
        query("element", () -> {
            leaves("element", List.of(field));
            content.run();
        });
    }

    /**
     * @param kind {@code word} or {@code value}
     * @param field null for the whole document
     */
    void text(String kind, @Nullable String field, List<String> texts, List<String> options, @Nullable String weight) {
        Map<String, String> attributes = weight == null ? Map.of() : Map.of("weight", weight);
        if (field == null) {
            QueryXml.start(kind, attributes, tree);
        } else {
            QueryXml.startIn(field, kind, attributes, null, tree);
        }
        leaves("text", texts);
        leaves("option", options);
        tree.end();
    }

    void range(String field, Query.Operator operator, String type, List<String> values, List<String> options) {
        QueryXml.startIn(field, "range", Map.of(), operator, tree);
        values.forEach(value -> tree.start(CTS, "cts:value")
                .attribute(QueryXml.TYPE, type)
                .text(value)
                .end());
        leaves("option", options);
        tree.end();
    }
}
