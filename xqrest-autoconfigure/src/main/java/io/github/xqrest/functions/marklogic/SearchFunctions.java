package io.github.xqrest.functions.marklogic;

import static io.github.xqrest.functions.marklogic.CtsFunctions.translatingErrors;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.search.QueryText;
import io.github.xqrest.search.QueryXml;
import io.github.xqrest.search.SearchOptions;
import io.github.xqrest.search.SearchResponse;
import io.github.xqrest.search.SearchResult;
import io.github.xqrest.search.SearchableExpression;
import io.github.xqrest.search.Snippets;
import io.github.xqrest.search.StructuredQuery;
import io.github.xqrest.search.Suggestions;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Query;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;

/** MarkLogic's {@code search:} module, on the same search as {@code /v1/search}. */
final class SearchFunctions {
    private static final Logger log = LoggerFactory.getLogger(SearchFunctions.class);

    private final DocumentStore store;
    private final Xml xml;
    private final Set<String> warned = ConcurrentHashMap.newKeySet();

    SearchFunctions(DocumentStore store, Xml xml) {
        this.store = store;
        this.xml = xml;
    }

    Library library() {
        return new Library(Namespaces.SEARCH)
                .define(
                        "search($text as xs:string*[, $options as node()?, $start as xs:integer?, $page-length as xs:integer?]) as element()",
                        Library.Kind.SEARCH,
                        call -> respond(text(call), QueryText.parse(text(call), options(call, 1)), call))
                .define(
                        "resolve($query as element()[, $options as node()?, $start as xs:integer?, $page-length as xs:integer?]) as element()",
                        Library.Kind.SEARCH,
                        call -> respond(resolved(call).clause().text(), resolved(call), call))
                .define(
                        "resolve-nodes($query as element()[, $options as node()?, $start as xs:integer?, $page-length as xs:integer?]) as item()*",
                        Library.Kind.SEARCH,
                        this::nodes)
                .define(
                        "estimate($query as element()[, $options as node()?]) as xs:integer",
                        Library.Kind.SEARCH,
                        this::estimate)
                .pure(
                        "snippet($result as node(), $query as item()*[, $options as element()?]) as element()",
                        this::snippet)
                .pure(
                        "parse($text as xs:string*[, $options as node()?, $form as xs:string?]) as element()",
                        this::parse)
                .pure("unparse($query as element()) as xs:string", SearchFunctions::unparse)
                .pure(
                        "remove-constraint($text as xs:string, $constraint as xs:string, $options as node()?) as xs:string",
                        call -> Values.string(QueryText.parse(call.string(0), options(call, 2))
                                .clause()
                                .without(QueryText.parse(call.string(1), options(call, 2))
                                        .clause())
                                .text()))
                .read(
                        "suggest($text as xs:string+[, $options as node()?, $limit as xs:integer?, $cursor as xs:integer?, $focus as xs:integer?, $query as element()*]) as xs:string*",
                        this::suggest);
    }

    /** Returns the library that Roxy's stock application takes its labels from. */
    static Resource translations() {
        return new ClassPathResource("translate.xqy", SearchFunctions.class);
    }

    private static String text(Call call) {
        return String.join(" ", call.strings(0));
    }

    private SearchOptions options(Call call, int index) {
        return translatingErrors(() -> new SearchOptions(Nodes.element(call.optionalItem(index)), this::warnOnce));
    }

    private GroundedValue parse(Call call) {
        XdmpOptions.allowOnly(
                "search:parse",
                call.strings(2),
                List.of("cts:query", "schema-element(cts:query)", "cts:annotated-query"));
        return QueryXml.write(QueryText.parse(text(call), options(call, 1)), xml.tree())
                .element();
    }

    private QueryText.Parsed resolved(Call call) {
        return translatingErrors(() -> call.node(0).getURI().equals(Namespaces.SEARCH)
                ? StructuredQuery.parse(List.of(call.node(0)), options(call, 1), xml)
                : QueryText.of(call.node(0), options(call, 1)));
    }

    private GroundedValue nodes(Call call) {
        SearchOptions options = options(call, 1);
        QueryText.Parsed query = resolved(call);
        Query restricted = Query.and(query.query(), options.restriction(), new Query.IsXml());
        int start = Math.max(1, call.integer(2, 1));
        int length = call.integer(3, options.pageLength());
        SearchableExpression searchable = options.searchable();
        return searchable != null
                ? Values.sequence(searchable
                        .page(Codebase.of(call), restricted, query.order(), start, length, false)
                        .nodes())
                : store.documents(call).find(restricted, query.order()).subsequence(start - 1, length);
    }

    private GroundedValue estimate(Call call) {
        SearchOptions options = options(call, 1);
        Query query = Query.and(resolved(call).query(), options.restriction());
        SearchableExpression searchable = options.searchable();
        return Values.integer(
                searchable != null
                        ? searchable
                                .page(Codebase.of(call), query, List.of(), 1, 0, false)
                                .total()
                        : store.documents(call).search().count(query));
    }

    private GroundedValue snippet(Call call) {
        NodeInfo result = call.node(0);
        Query query = CtsFunctions.query(call.value(1));
        Snippets snippets = translatingErrors(() -> new Snippets(
                Nodes.element(call.optionalItem(2)),
                query,
                UnitOfWork.of(call).engine().text()));
        String uri = DocumentHome.of(result) instanceof DocumentHome.Stored home ? home.uri() : null;
        return Provenance.derived(
                Snippets.write(snippets.of(ValueDocument.content(result)), uri, xml.tree())
                        .element(),
                result);
    }

    private static GroundedValue unparse(Call call) {
        String text = QueryXml.text(call.node(0));
        if (text == null) {
            throw QueryException.of(
                    "xqrest:search", "search:unparse takes what search:parse has returned, or queries for words.");
        }
        return Values.string(text);
    }

    /** The texts that are not in focus narrow the documents that the suggestions come from. */
    private GroundedValue suggest(Call call) {
        SearchOptions options = options(call, 1);
        List<String> others = new ArrayList<>(call.strings(0));
        int focus = call.integer(4, 1);
        if (focus < 1 || focus > others.size()) {
            throw QueryException.of("xqrest:search", "There is no text " + focus + " for search:suggest to focus on.");
        }
        String text = others.remove(focus - 1);
        List<Query> scope = new ArrayList<>(Values.each(Values.items(call.value(5)), CtsFunctions::query));
        others.stream()
                .filter(other -> !other.isBlank())
                .forEach(other -> scope.add(QueryText.parse(other, options).query()));
        int cursor = text.offsetByCodePoints(
                0, Math.max(0, Math.min(call.integer(3, Integer.MAX_VALUE), text.codePointCount(0, text.length()))));
        return translatingErrors(() -> Values.strings(new Suggestions(
                        store.documents(call).search(), store.documents(call).text(), options)
                .complete(text, cursor, new Query.And(scope), Math.max(0, call.integer(2, 10)))));
    }

    private GroundedValue respond(String text, QueryText.Parsed query, Call call) {
        SearchOptions options = options(call, 1);
        SearchResult result = SearchResult.of(
                store.documents(call),
                Codebase.of(call),
                text,
                query,
                options,
                Query.ALL,
                Math.max(1, call.integer(2, 1)),
                Math.max(0, call.integer(3, options.pageLength())),
                "all",
                "");
        return new SearchResponse(result, xml).asXml();
    }

    private void warnOnce(String option) {
        if (warned.size() < 100 && warned.add(option)) {
            log.warn("search:search: the option {} is not supported and has no effect", option);
        }
    }
}
