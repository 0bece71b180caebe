package io.github.xqrest.functions.exist;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.DeferredPath;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.fulltext.Marks;
import io.github.xqrest.functions.text.AttachedHits;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.ObjectValue;
import org.jspecify.annotations.Nullable;

/** eXist's full-text module. */
record LuceneFunctions(DocumentStore store, Xml xml) {
    static final String EXIST = requireNonNull(Namespaces.OWN.get("exist"));

    private static final int MOST_RECENT = 32;

    /** The searches that a request has made lately. A predicate asks for the same one for each node. */
    private record Recent(Map<List<Object>, LuceneSearch> searches) {}

    Library library() {
        return new Library(Namespaces.exist("lucene"))
                .define(
                        "query($nodes as node()*, $query as item()?[, $options as item()?]) as node()*",
                        Library.Kind.SEARCH,
                        call -> matching(call.value(0), searchOf("", call, 1), call))
                .with(
                        new SpecialForm.TestsText(
                                2,
                                call -> new ObjectValue<>(searchOf("", call, 0).probe(call))),
                        "query")
                .read(
                        "score($node as node()?) as xs:double",
                        call -> new DoubleValue(
                                call.isEmpty(0) ? 0 : AttachedHits.of(call).scoreOf(call.node(0))))
                .read(
                        "facets($nodes as node()*, $dimension as xs:string[, $count as xs:integer?, $path as xs:string*]) as map(*)",
                        LuceneFunctions::facets)
                .read(
                        "field($node as node(), $field as xs:string[, $type as xs:string?]) as xs:anyAtomicType*",
                        LuceneFunctions::field)
                .read(
                        "binary-field($node as node(), $field as xs:string[, $type as xs:string?]) as xs:anyAtomicType*",
                        LuceneFunctions::field)
                .read(
                        "highlight-field-matches($node as node(), $field as xs:string) as element()*",
                        this::highlightedField)
                .action("optimize()", call -> store.awaitIndexes(UnitOfWork.of(call)));
    }

    Library withFocus() {
        return new Library(Namespaces.exist("lucene"))
                .usingFocus()
                .define(
                        "query-field($field as xs:string, $query as item()?[, $options as item()?]) as node()*",
                        Library.Kind.SEARCH,
                        call -> {
                            if (!(call.focus() instanceof NodeInfo node)) {
                                throw QueryException.of(
                                        "err:XPDY0002",
                                        "ft:query-field tests the context node, so it belongs in a predicate.");
                            }
                            return matching(node, searchOf(call.string(0), call, 1), call);
                        });
    }

    private LuceneSearch searchOf(String name, Call call, int first) {
        Item query = call.optionalItem(first);
        Item options = call.optionalItem(first + 1);
        Map<List<Object>, LuceneSearch> recent =
                UnitOfWork.of(call).attribute(Recent.class, () -> new Recent(new HashMap<>())).searches;
        if (recent.size() > MOST_RECENT) {
            recent.clear();
        }
        return recent.computeIfAbsent(
                List.of(name, keyOf(call.value(first)), keyOf(call.value(first + 1))),
                key -> new LuceneSearch(store, name, query, options));
    }

    /** A constructor in a predicate gives a new element or map for each node, so they are compared by what they have. */
    private static Object keyOf(GroundedValue value) {
        return Values.each(Values.items(value), item -> {
            if (item instanceof NodeInfo node && Nodes.element(node) != null) {
                return List.of(
                        node.getLocalPart(),
                        Values.each(Nodes.attributes(node), one -> one.getLocalPart() + "=" + one.getStringValue()),
                        keyOf(Values.sequence(Nodes.children(node))));
            }
            if (item instanceof ArrayItem array) {
                return Values.each(array.members(), LuceneFunctions::keyOf);
            }
            return Values.isMap(item)
                    ? Values.each(
                            Values.entries(item).entrySet(),
                            entry -> Map.entry(entry.getKey(), keyOf(entry.getValue())))
                    : Values.text(item);
        });
    }

    private static GroundedValue matching(GroundedValue nodes, LuceneSearch search, Call call) {
        List<NodeInfo> found = new ArrayList<>();
        SequenceIterator all =
                (nodes instanceof DeferredPath path ? path.narrowed(search.probe(call)) : nodes).iterate();
        while (all.next() instanceof NodeInfo node) {
            Watchdog.unwindIfStopped();
            LuceneSearch.Indexed indexed = search.indexed(node, call);
            double score = indexed == null ? -1 : indexed.score();
            if (score >= 0) {
                AttachedHits.of(call).add(node, search, call.site(), score);
                found.add(node);
            }
        }
        return Values.sequence(
                found.size() < 2
                        ? found
                        : found.stream()
                                .distinct()
                                .sorted(Nodes::inDocumentOrder)
                                .toList());
    }

    /** Returns the indexed nodes whose hits go with a node. */
    private static List<LuceneSearch.Indexed> hitsOf(NodeInfo node, Call call) {
        return AttachedHits.of(call).hitsOf(node).stream()
                .map(hit -> ((LuceneSearch) hit.search()).indexed(hit.nodeIn(node.getTreeInfo()), call))
                .filter(Objects::nonNull)
                .toList();
    }

    private static GroundedValue facets(Call call) {
        List<String> above = call.strings(3);
        Map<String, Long> counts = new HashMap<>();
        Set<NodeInfo> counted = new HashSet<>();
        for (Item node : Values.items(call.value(0))) {
            hitsOf((NodeInfo) node, call).stream()
                    .filter(hit -> counted.add(hit.node()))
                    .flatMap(hit -> hit.facet(call.string(1)).stream()
                            .filter(path -> path.size() > above.size() && LuceneSearch.startsWith(path, above))
                            .map(path -> path.get(above.size()))
                            .distinct())
                    .forEach(label -> counts.merge(label, 1L, Long::sum));
        }
        Map<String, GroundedValue> commonest = new LinkedHashMap<>();
        counts.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed().thenComparing(Map.Entry.comparingByKey()))
                .limit(Math.max(0, call.integer(2, Integer.MAX_VALUE)))
                .forEach(count -> commonest.put(count.getKey(), Values.integer(count.getValue())));
        return Values.map(commonest);
    }

    private static GroundedValue field(Call call) {
        ItemType type = Types.atomic(call.string(2, "xs:string"));
        return Values.sequence(hitsOf(call.node(0), call).stream()
                .limit(1)
                .flatMap(hit -> hit.field(call.string(1)).stream())
                .map(text -> Optional.ofNullable(Types.cast(text, type))
                        .orElseThrow(() -> QueryException.of(
                                "err:FORG0001",
                                "The field " + call.string(1) + " has the value '" + text + "', which is no " + type
                                        + ".")))
                .toList());
    }

    private GroundedValue highlightedField(Call call) {
        List<NodeInfo> fields = new ArrayList<>();
        for (LuceneSearch.Indexed hit :
                hitsOf(call.node(0), call).stream().limit(1).toList()) {
            for (String value : hit.field(call.string(1))) {
                NodeInfo plain = xml.tree().leaf(EXIST, "exist:field", value).element();
                Marks marks = new Marks();
                marks.add(plain, hit.matchedCharacters(call.string(1), value));
                fields.add(marked(plain, marks, xml));
            }
        }
        return Values.sequence(fields);
    }

    /** Returns a copy of a node with its matches in {@code exist:match} elements, or null if it has none. */
    static @Nullable NodeInfo withMatches(NodeInfo node, Call call, Xml xml) {
        Marks marks = new Marks();
        if (Nodes.isElement(node) || Nodes.isDocument(node)) {
            hitsOf(node, call).forEach(hit -> marks.add(hit.node(), hit.matchedCharacters()));
        }
        return marks.isEmpty() ? null : marked(node, marks, xml);
    }

    private static NodeInfo marked(NodeInfo node, Marks marks, Xml xml) {
        TreeBuilder tree = xml.tree(node.getBaseURI());
        marks.copy(node, tree, mark -> {
            if (mark.text().isBlank()) {
                tree.text(mark.text());
            } else {
                tree.leaf(EXIST, "exist:match", mark.text());
            }
        });
        return Provenance.derived(Nodes.isDocument(node) ? tree.document() : tree.element(), node);
    }
}
