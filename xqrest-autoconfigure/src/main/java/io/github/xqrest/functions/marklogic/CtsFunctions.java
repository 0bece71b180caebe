package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.search.CtsQueries;
import io.github.xqrest.search.QueryText;
import io.github.xqrest.search.SearchOptions;
import io.github.xqrest.store.Candidate;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.StoreAccess;
import io.github.xqrest.store.StoredDocuments;
import java.util.List;
import java.util.function.UnaryOperator;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.QNameValue;

/** MarkLogic's {@code cts:} module, on the same search as {@code /v1/search}. */
public final class CtsFunctions {
    private static final String CTS = Namespaces.CTS;

    private final StoreAccess store;
    private final Xml xml;

    public CtsFunctions(StoreAccess store, Xml xml) {
        this.store = store;
        this.xml = xml;
    }

    public Library library() {
        Library library = new Library(CTS)
                .returningOnlyData()
                .define(
                        "search($nodes as item()*, $query as item()*[, $options as item()*]) as item()*",
                        Library.Kind.SEARCH,
                        this::ctsSearch)
                .read(
                        "contains($nodes as item()*, $query as item()*) as xs:boolean",
                        call -> Values.bool(filter(call).head() != null))
                .pure(
                        "parse($text as xs:string*) as element()",
                        call -> CtsQueries.write(
                                        QueryText.parse(
                                                        String.join(" ", call.strings(0)),
                                                        new SearchOptions(null, option -> {}))
                                                .query(),
                                        xml.tree())
                                .element())
                .pure(
                        "word-query($text as xs:string*[, $options as xs:string*, $weight as xs:double?]) as element()",
                        call -> query(
                                "word",
                                tree -> leaves(leaves(tree, "text", call.strings(0)), "option", call.strings(1))))
                .pure(
                        "directory-query($uris as xs:string*[, $depth as xs:string?]) as element()",
                        call -> query(
                                "directory",
                                tree -> leaves(tree.attribute("depth", call.string(1, "1")), "uri", call.strings(0))));
        List.of("collection", "document")
                .forEach(kind -> library.pure(
                        kind + "-query($uris as xs:string*) as element()",
                        call -> query(kind, tree -> leaves(tree, "uri", call.strings(0)))));
        List.of("true", "false")
                .forEach(kind -> library.pure(kind + "-query() as element()", call -> query(kind, tree -> tree)));
        List.of("and", "or", "not")
                .forEach(kind -> library.pure(
                        kind + "-query($queries as item()*) as element()",
                        call -> query(kind, tree -> {
                            Values.items(call.value(0))
                                    .forEach(part -> tree.copy(
                                            part instanceof NodeInfo
                                                    ? part
                                                    : query(
                                                            "word",
                                                            word -> leaves(word, "text", List.of(Values.text(part))))));
                            return tree;
                        })));
        List.of("element-word", "element-value")
                .forEach(kind -> library.pure(
                        kind
                                + "-query($elements as xs:QName*, $text as xs:string*[, $options as xs:string*]) as element()",
                        call -> query(kind, tree -> {
                            List<String> names = Values.items(call.value(0)).stream()
                                    .map(QNameValue.class::cast)
                                    .map(name -> "{" + name.getNamespaceURI() + "}" + name.getLocalName())
                                    .toList();
                            return leaves(
                                    leaves(leaves(tree, "element", names), "text", call.strings(1)),
                                    "option",
                                    call.strings(2));
                        })));
        return library;
    }

    private NodeInfo query(String kind, UnaryOperator<TreeBuilder> content) {
        return content.apply(xml.tree().start(CTS, "cts:" + kind + "-query"))
                .end()
                .element();
    }

    private static TreeBuilder leaves(TreeBuilder tree, String name, List<String> texts) {
        texts.forEach(text -> tree.leaf(CTS, "cts:" + name, text));
        return tree;
    }

    /** Over {@code doc()} or a collection the database searches. Any other nodes are already in memory, and are tested there. */
    private GroundedValue ctsSearch(Call call) {
        Query scope = call.value(0) instanceof StoredDocuments stored ? stored.query() : null;
        return scope != null
                ? store.documents().find(Query.and(scope, SearchFunctions.parsed(() -> CtsQueries.of(call.value(1)))))
                : filter(call);
    }

    private GroundedValue filter(Call call) {
        Query query = SearchFunctions.parsed(() -> CtsQueries.of(call.value(1)));
        return Values.sequence(Values.items(call.value(0)).stream()
                .filter(item -> new Candidate(item, place -> isAt(place, item)).matches(query))
                .toList());
    }

    private boolean isAt(Query place, Item item) {
        String uri = item instanceof NodeInfo node ? node.getRoot().getSystemId() : null;
        return uri != null && store.documents().search().exists(Query.and(new Query.HasUri(uri), place));
    }
}
