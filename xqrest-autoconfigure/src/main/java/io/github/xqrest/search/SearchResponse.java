package io.github.xqrest.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.content.JavaValues;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;

/** A search result in MarkLogic's XML and JSON forms. */
public record SearchResponse(SearchResult result, Xml xml) {
    private static final String SEARCH = Namespaces.SEARCH;

    public NodeInfo asXml() {
        TreeBuilder tree = xml.tree().start(SEARCH, "search:response");
        summary().forEach(tree::attribute);
        for (SearchResult.Hit hit : result.hits()) {
            tree.start(SEARCH, "search:result");
            details(hit).forEach(tree::attribute);
            if (hit.value() != null) {
                tree.copy(
                        hit.value() instanceof FunctionItem
                                ? Values.string(new String(
                                        Content.of(hit.value().head(), "", xml).bytes(), UTF_8))
                                : hit.value());
            } else {
                Snippets.write(hit.matches(), hit.entry().uri(), tree);
            }
            tree.end();
        }
        for (SearchResult.Facet facet : result.facets()) {
            tree.start(SEARCH, "search:facet").attribute("name", facet.name()).attribute("type", facet.type());
            facet.values()
                    .forEach(value -> tree.start(SEARCH, "search:facet-value")
                            .attribute("name", value.name())
                            .attribute("count", value.count())
                            .text(value.label())
                            .end());
            tree.end();
        }
        if (result.options().returns("qtext", true)) {
            tree.leaf(SEARCH, "search:qtext", result.text());
        }
        if (result.options().returns("query", false)) {
            QueryXml.write(result.query(), tree.start(SEARCH, "search:query")).end();
        }
        if (result.options().returns("metrics", true)) {
            tree.start(SEARCH, "search:metrics")
                    .leaf(SEARCH, "search:total-time", result.time().toString())
                    .end();
        }
        return tree.end().element();
    }

    public GroundedValue asJson() {
        Map<String, Object> response = summary();
        response.put("results", result.hits().stream().map(this::json).toList());
        Map<String, Object> facets = new LinkedHashMap<>();
        for (SearchResult.Facet facet : result.facets()) {
            List<Map<String, Object>> values = Values.each(
                    facet.values(),
                    value -> ordered("name", value.name(), "count", value.count(), "value", value.label()));
            facets.put(facet.name(), ordered("type", facet.type(), "facetValues", values));
        }
        if (!facets.isEmpty()) {
            response.put("facets", facets);
        }
        if (result.options().returns("qtext", true)) {
            response.put("qtext", result.text());
        }
        if (result.options().returns("query", false)) {
            TreeBuilder query = QueryXml.write(result.query(), xml.tree().start("query"));
            response.put("query", ResultWriter.asJson(query.end().element(), Options.NONE));
        }
        if (result.options().returns("metrics", true)) {
            response.put("metrics", Map.of("total-time", result.time().toString()));
        }
        return JavaValues.fromJava(response, xml);
    }

    private Map<String, Object> json(SearchResult.Hit hit) {
        Map<String, Object> entry = details(hit);
        if (hit.value() != null) {
            entry.put("content", hit.value() instanceof NodeInfo document ? xml.serialize(document) : hit.value());
        } else {
            entry.put("matches", Values.each(hit.matches(), match -> json(hit, match)));
        }
        return entry;
    }

    private static Map<String, Object> json(SearchResult.Hit hit, Snippets.Match match) {
        List<String> pieces = match.pieces();
        List<?> text = IntStream.range(0, pieces.size())
                .filter(i -> !pieces.get(i).isEmpty())
                .mapToObj(i -> i % 2 == 0 ? pieces.get(i) : Map.of("highlight", pieces.get(i)))
                .toList();
        return ordered("path", Snippets.pathOf(hit.entry().uri()) + match.path(), "match-text", text);
    }

    private Map<String, Object> summary() {
        Map<String, Object> summary = ordered("snippet-format", result.options().snippetFormat());
        summary.putAll(ordered("total", result.total(), "start", result.start(), "page-length", result.pageLength()));
        return summary;
    }

    private static Map<String, Object> details(SearchResult.Hit hit) {
        Entry entry = hit.entry();
        BigDecimal confidence = BigDecimal.valueOf(Math.min(1, entry.score())).setScale(4, RoundingMode.HALF_UP);
        Map<String, Object> details =
                ordered("index", hit.index(), "uri", entry.uri(), "path", Snippets.pathOf(entry.uri()) + hit.path());
        details.put("score", Math.round(entry.score() * Rankings.SCALE));
        details.put("confidence", confidence);
        details.put("fitness", confidence);
        details.put("href", hit.href());
        details.put("mimetype", entry.mediaType());
        details.put("format", entry.kind().name().toLowerCase(Locale.ROOT));
        return details;
    }

    private static Map<String, Object> ordered(Object... keysAndValues) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            map.put((String) keysAndValues[i], keysAndValues[i + 1]);
        }
        return map;
    }
}
