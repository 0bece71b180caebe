package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.fulltext.Marks;
import io.github.xqrest.search.Highlights;
import io.github.xqrest.search.NodeSearch;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Query;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;

/** The internal functions that the parser rewrites {@code cts:highlight} and {@code cts:walk} into. */
record CtsHighlightFunctions(DocumentStore store, Xml xml) {
    Library library() {
        return new Library(CtsFunctions.MATCH_HELPERS)
                .returningOnlyData()
                .read("matches($nodes as node()*, $query as item()*) as map(*)*", this::highlightMatches)
                .read(
                        "replaced($nodes as node()*, $query as item()*, $replacements as array(*)*) as node()*",
                        this::replaced);
    }

    private Marks highlights(Call call, Item node, Query query) {
        NodeSearch search = new NodeSearch(store, UnitOfWork.of(call));
        return Highlights.of((NodeInfo) node, query, place -> search.isAt(place, node), search.texts());
    }

    private GroundedValue highlightMatches(Call call) {
        Query query = CtsFunctions.query(call.value(1)).merged();
        return Values.sequence(Values.items(call.value(0)).stream()
                .flatMap(node -> highlights(call, node, query).all().stream())
                .map(match -> Values.map(Map.of(
                        "text", Values.string(match.text()),
                        "node", match.node(),
                        "queries", call.value(1),
                        "start", Values.integer(match.node().getStringValue().codePointCount(0, match.start()) + 1L))))
                .toList());
    }

    private GroundedValue replaced(Call call) {
        Query query = CtsFunctions.query(call.value(1)).merged();
        Iterator<GroundedValue> replacements = Values.each(
                        Values.items(call.value(2)), array -> ((ArrayItem) array).get(0))
                .iterator();
        List<Item> copies = new ArrayList<>();
        for (Item item : Values.items(call.value(0))) {
            NodeInfo node = (NodeInfo) item;
            if (Nodes.isAttribute(node)) {
                copies.add(node);
                continue;
            }
            TreeBuilder tree = xml.tree();
            highlights(call, node, query).copy(node, tree, mark -> tree.copy(replacements.next()));
            NodeInfo copy = Provenance.derived(tree.document(), node);
            copies.addAll(Nodes.isDocument(node) ? List.of(copy) : Nodes.children(copy));
        }
        return Values.sequence(copies);
    }
}
