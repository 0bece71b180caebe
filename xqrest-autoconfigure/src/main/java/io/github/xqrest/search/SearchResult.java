package io.github.xqrest.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.content.ElementJson;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/** The outcome of one search, before it takes a format. Only the documents on the page have been parsed. */
public record SearchResult(
        String text,
        QueryText.Parsed query,
        SearchOptions options,
        long total,
        int start,
        int pageLength,
        List<Hit> hits,
        List<Facet> facets,
        Duration time) {
    /**
     * @param path leads from the document to the result, and is empty for the document itself
     * @param value null unless the options ask for the whole result
     */
    record Hit(
            int index,
            Entry entry,
            String path,
            String href,
            List<Snippets.Match> matches,
            @Nullable GroundedValue value) {}

    record Facet(String name, String type, List<FacetValue> values) {}

    record FacetValue(String name, String label, long count) {}

    public static SearchResult of(
            Documents documents,
            Codebase codebase,
            String text,
            QueryText.Parsed parsed,
            SearchOptions options,
            Query scope,
            int start,
            int pageLength,
            String view,
            String linkPrefix) {
        long began = System.nanoTime();
        Query query = Query.and(parsed.query(), scope, options.restriction());
        Search search = documents.search();
        boolean withHits = options.returns("results", true) && (view.equals("all") || view.equals("results"));
        boolean withFacets = options.returns("facets", !view.equals("results"))
                && options.constraints().values().stream().anyMatch(Constraint::facet);
        SearchableExpression searchable = options.searchable();
        SearchableExpression.Page nodes = searchable == null
                ? null
                : searchable.page(codebase, query, parsed.order(), start, withHits ? pageLength : 0, withFacets);
        List<Entry> page = nodes != null
                ? entriesOf(nodes, documents)
                : withHits ? search.page(query, parsed.order(), start - 1L, pageLength) : List.of();
        boolean isEmpty = options.snippetFormat().equals("empty-snippet");
        Map<String, GroundedValue> values = isEmpty || nodes != null
                ? Map.of()
                : documents.values(page.stream()
                        .filter(entry -> entry.kind() != Content.Kind.BINARY)
                        .toList());
        Snippets snippets = new Snippets(options.snippetSettings(), parsed.query(), documents.textSettings());
        List<Hit> hits = new ArrayList<>();
        for (Entry entry : page) {
            NodeInfo node = nodes == null ? null : nodes.nodes().get(hits.size());
            GroundedValue value = node == null || isEmpty ? values.getOrDefault(entry.uri(), Values.EMPTY) : node;
            boolean raw = options.snippetFormat().equals("raw");
            List<Snippets.Match> matches = raw ? List.of() : snippets.of(value);
            hits.add(new Hit(
                    start + hits.size(),
                    entry,
                    node == null ? "" : Snippets.pathOf(node),
                    linkPrefix + linkTo(entry.uri()),
                    matches,
                    raw ? value : null));
        }
        List<Facet> facets = options.constraints().values().stream()
                .filter(constraint -> withFacets && constraint.facet())
                .map(constraint -> facet(constraint, nodes == null ? query : nodes.documents(), search))
                .toList();
        boolean pageHoldsAll = withHits && start == 1 && page.size() < pageLength;
        long total = nodes != null ? nodes.total() : pageHoldsAll ? page.size() : search.count(query);
        Duration time = Duration.ofNanos(System.nanoTime() - began);
        return new SearchResult(text, parsed, options, total, start, pageLength, hits, facets, time);
    }

    /** Returns the document of each result. */
    public List<Entry> entries() {
        return Values.each(hits, Hit::entry);
    }

    private static List<Entry> entriesOf(SearchableExpression.Page page, Documents documents) {
        return IntStream.range(0, page.nodes().size())
                .mapToObj(at -> {
                    Entry entry = DocumentHome.of(page.nodes().get(at)) instanceof DocumentHome.Stored home
                            ? documents.entry(home.uri())
                            : null;
                    if (entry == null) {
                        throw QueryException.of(
                                "xqrest:search", "A searchable-expression must select nodes of stored documents.");
                    }
                    return entry.scored(page.scores().get(at));
                })
                .toList();
    }

    private static Facet facet(Constraint constraint, Query query, Search search) {
        if (!constraint.buckets().isEmpty()) {
            List<FacetValue> buckets = constraint.buckets().stream()
                    .map(bucket -> new FacetValue(
                            bucket.name(), bucket.label(), search.count(Query.and(query, constraint.query(bucket)))))
                    .filter(value -> value.count > 0)
                    .toList();
            return new Facet(constraint.name(), "bucketed", buckets);
        }
        boolean ofCollections = constraint.kind() == Constraint.Kind.COLLECTION;
        String prefix = ofCollections ? constraint.field() : "";
        List<String> settings = constraint.facetOptions();
        Map<String, Long> counts = search.facet(query, ofCollections ? null : constraint.field());
        boolean isUntyped = constraint.type().equals(Constraint.UNTYPED);
        Comparator<FacetValue> byValue = Constraint.isNumeric(constraint.type())
                        || (isUntyped
                                && counts.keySet().stream()
                                        .allMatch(value -> ElementJson.literal(value) instanceof NumericValue))
                ? Comparator.comparing(value -> numberOrZero(value.name))
                : Comparator.comparing(FacetValue::name);
        boolean byFrequency = settings.contains("frequency-order");
        Comparator<FacetValue> ascending = byFrequency ? Comparator.comparingLong(FacetValue::count) : byValue;
        boolean descending = settings.contains("descending") || (byFrequency && !settings.contains("ascending"));
        long limit = settings.stream()
                .filter(setting -> setting.matches("limit=\\d{1,9}"))
                .mapToLong(setting -> Long.parseLong(setting.substring(6)))
                .findFirst()
                .orElse(Long.MAX_VALUE);
        List<FacetValue> values = counts.entrySet().stream()
                .filter(value -> value.getKey().startsWith(prefix))
                .map(value -> new FacetValue(
                        value.getKey().substring(prefix.length()),
                        value.getKey().substring(prefix.length()),
                        value.getValue()))
                .sorted((descending ? ascending.reversed() : ascending).thenComparing(byValue))
                .limit(limit)
                .toList();
        return new Facet(
                constraint.name(), ofCollections ? "collection" : isUntyped ? "xs:string" : constraint.type(), values);
    }

    private static double numberOrZero(String text) {
        return ElementJson.literal(text) instanceof NumericValue number ? number.getDoubleValue() : 0;
    }

    /** Returns the URL at which the REST API serves a document. */
    public static String linkTo(String uri) {
        return "/v1/documents?uri=" + URLEncoder.encode(uri, UTF_8);
    }
}
