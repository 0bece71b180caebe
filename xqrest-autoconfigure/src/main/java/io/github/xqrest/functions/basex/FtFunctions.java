package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.fulltext.Languages;
import io.github.xqrest.fulltext.Marks;
import io.github.xqrest.fulltext.MatchOptions;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.WordPattern;
import io.github.xqrest.fulltext.Words;
import io.github.xqrest.functions.text.AttachedHits;
import io.github.xqrest.functions.text.FoundNodes;
import io.github.xqrest.functions.text.MatchLog;
import io.github.xqrest.functions.text.Matches;
import io.github.xqrest.functions.text.TextTest;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.NodeHits;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import io.github.xqrest.store.SearchDefaults;
import io.github.xqrest.store.TextSearch;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.gnode.NodeKindType;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.ObjectValue;

/** BaseX's full-text module. */
record FtFunctions(DocumentStore store, Xml xml) {
    private static final String OPTIONS = "[, $options as map(*)?]) as ";
    private static final int USUAL_EXTRACT = 150;

    Library library() {
        return new Library(Namespaces.basex("ft"))
                .define(
                        "search($database as xs:string, $terms as xs:anyAtomicType*" + OPTIONS + "text()*",
                        Library.Kind.SEARCH,
                        this::search)
                .define(
                        "tokens($database as xs:string[, $prefix as xs:string?]) as element(entry)*",
                        Library.Kind.SEARCH,
                        this::tokens)
                .read(
                        "contains($input as item()*, $terms as xs:anyAtomicType*" + OPTIONS + "xs:boolean",
                        call -> Values.bool(MatchLog.of(call).test(call.value(0), testOf(call, 1), Set.of())))
                .with(
                        new SpecialForm.TestsText(
                                2, call -> new ObjectValue<>(testOf(call, 0).probe())),
                        "contains")
                .read(
                        "mark($nodes as item()*[, $name as xs:string?]) as node()*",
                        call -> marked(call, Integer.MAX_VALUE))
                .read(
                        "extract($nodes as item()*[, $name as xs:string?, $length as xs:integer?]) as node()*",
                        call -> marked(call, call.integer(2, USUAL_EXTRACT)))
                .read("count($nodes as item()*) as xs:integer", FtFunctions::count)
                .read("score($items as item()*) as xs:double*", FtFunctions::scores)
                .with(new SpecialForm.SeesMatches(), "mark", "extract", "count", "score")
                .pure(
                        "tokenize($value as xs:string?" + OPTIONS + "xs:string*",
                        call -> Values.strings(Values.each(
                                Words.split(Words.joined(call.string(0))), normalizer("ft:tokenize", call))))
                .pure("normalize($value as xs:string?" + OPTIONS + "xs:string", FtFunctions::normalize);
    }

    private TextTest testOf(Call call, int first) {
        Selection selection = FtOptions.ofQuery("ft:contains", call.entries(first + 1))
                .selection(call.strings(first), MatchOptions.DEFAULT);
        return TextTest.recent(selection, () -> TextTest.of(selection, false, store, UnitOfWork.of(call)), call);
    }

    private GroundedValue search(Call call) {
        Documents documents = store.documents(call);
        String database = call.string(0);
        SearchDefaults defaults = documents.databases().searchDefaults(database);
        Selection selection =
                FtOptions.ofQuery("ft:search", call.entries(2)).selection(call.strings(1), defaults.options());
        TextTest test = TextTest.of(selection, false, store, UnitOfWork.of(call));
        NodeHits found = documents.text().nodes(DbPaths.folder(database, ""), TextSearch.TEXT_NODES, test.matcher());
        if (found.hits().isEmpty()) {
            DbPaths.existing(call, documents, xml);
        }
        if (!defaults.included().isEmpty()) {
            Predicate<NodeInfo> included = FtOptions.included(defaults.included());
            found = found.only(text -> included.test((NodeInfo) text.getParent()));
        }
        return new FoundNodes(found, test, MatchLog.of(call));
    }

    private GroundedValue tokens(Call call) {
        Documents documents = store.documents(call);
        Query place = Query.and(DbPaths.folder(DbPaths.existing(call, documents, xml), ""), new Query.IsXml());
        MatchOptions options =
                documents.databases().searchDefaults(call.string(0)).options();
        String prefix = options.folded(call.string(1));
        Map<String, Long> counts = new TreeMap<>(Search.CODE_POINTS);
        documents
                .text()
                .words(
                        place,
                        new WordPattern(
                                Words.fold(call.string(1)),
                                false,
                                word -> options.folded(word).startsWith(prefix),
                                null))
                .forEach((word, count) -> counts.merge(options.folded(word), count, Long::sum));
        return Values.sequence(Values.each(
                counts.entrySet(),
                word -> xml.tree()
                        .start("entry")
                        .attribute("count", word.getValue())
                        .text(word.getKey())
                        .end()
                        .element()));
    }

    private static NodeInfo node(Item item) {
        if (!(item instanceof NodeInfo node)) {
            throw QueryException.of("err:XPTY0004", "Only the matches in nodes can be marked or counted.");
        }
        return node;
    }

    private GroundedValue marked(Call call, int length) {
        String name = call.string(1, "mark");
        if (!NameChecker.isValidNCName(name)) {
            throw QueryException.of("err:FOCA0002", "'" + name + "' cannot be the name of an element.");
        }
        Matches matches = MatchLog.ofFirstArgument(call);
        List<Item> copies = new ArrayList<>();
        for (Item item : matches.items()) {
            NodeInfo node = node(item);
            if (Nodes.isAttribute(node)) {
                copies.add(node);
                continue;
            }
            TreeBuilder tree = xml.tree();
            matches.marksIn(node).copy(node, tree, (text, marks) -> new Extract(text, marks).write(name, length, tree));
            NodeInfo copy = Provenance.derived(tree.document(), node);
            copies.addAll(Nodes.isDocument(node) ? List.of(copy) : Nodes.children(copy));
        }
        return Values.sequence(copies);
    }

    private static GroundedValue count(Call call) {
        Matches matches = MatchLog.ofFirstArgument(call);
        long count = 0;
        for (Item item : matches.items()) {
            Marks marks = matches.marksIn(node(item));
            SequenceIterator texts = node(item).iterateDescendantOrSelfAxis(NodeKindType.TEXT);
            while (texts.next() instanceof NodeInfo text) {
                count += new Extract(text.getStringValue(), marks.in(text)).words();
            }
        }
        return Values.integer(count);
    }

    /** Code for eXist calls {@code ft:score} by the same name, so a hit of {@code ft:query} has its score here too. */
    private static GroundedValue scores(Call call) {
        Matches matches = MatchLog.ofFirstArgument(call);
        return Values.sequence(IntStream.range(0, matches.items().size())
                .mapToObj(at -> {
                    double ofHit = matches.items().get(at) instanceof NodeInfo node
                            ? AttachedHits.of(call).scoreOf(node)
                            : 0;
                    return new DoubleValue(ofHit > 0 ? ofHit : matches.score(at));
                })
                .toList());
    }

    private static UnaryOperator<String> normalizer(String function, Call call) {
        MatchOptions options = FtOptions.ofWords(function, call.entries(1))
                .matchOptions(MatchOptions.DEFAULT)
                .orIn(UnitOfWork.of(call).engine().text().language());
        UnaryOperator<String> stemmer =
                options.stemming() ? Languages.stemmer(options.language()) : UnaryOperator.identity();
        return word -> options.cased(options.folded(stemmer.apply(
                options.letterCase() == MatchOptions.Case.SENSITIVE ? word : word.toLowerCase(Locale.ROOT))));
    }

    private static GroundedValue normalize(Call call) {
        String text = call.string(0);
        UnaryOperator<String> normalizer = normalizer("ft:normalize", call);
        StringBuilder normal = new StringBuilder();
        int[] copied = {0};
        Words.locate(text, 0, text.length(), (start, end) -> {
            normal.append(text, copied[0], start).append(normalizer.apply(text.substring(start, end)));
            copied[0] = end;
        });
        return Values.string(normal.append(text, copied[0], text.length()).toString());
    }
}
