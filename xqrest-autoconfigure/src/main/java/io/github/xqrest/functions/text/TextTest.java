package io.github.xqrest.functions.text;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.index.Probe;
import io.github.xqrest.engine.paged.NodeNumbers;
import io.github.xqrest.engine.paged.PagedNode;
import io.github.xqrest.fulltext.Relevance;
import io.github.xqrest.fulltext.SearchedText;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.Span;
import io.github.xqrest.fulltext.TextMatcher;
import io.github.xqrest.fulltext.TextSettings;
import io.github.xqrest.fulltext.Tokens;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.IndexedQuery;
import io.github.xqrest.work.UnitOfWork;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/** One full-text query, as a request tests items with it. A large stored node is decided from the index, and any other item is scanned. */
public final class TextTest {
    private static final int MOST_RECENT = 32;

    private final TextMatcher matcher;
    private final String field;
    private final boolean ignores;
    private final DocumentStore store;
    private final UnitOfWork work;
    private final Relevance withoutIndex;
    private @Nullable IndexedQuery indexed;

    /**
     * @param field of the matcher's view
     * @param ignores whether nodes are left out of the text
     */
    public TextTest(TextMatcher matcher, String field, boolean ignores, DocumentStore store, UnitOfWork work) {
        this.matcher = matcher;
        this.field = field;
        this.ignores = ignores;
        this.store = store;
        this.work = work;
        this.withoutIndex = new Relevance(matcher.selection(), phrase -> 1);
    }

    /** Makes a test for the usual view. */
    public static TextTest of(Selection selection, boolean ignores, DocumentStore store, UnitOfWork work) {
        return new TextTest(new TextMatcher(selection, work.engine().text()), TextSettings.FIELD, ignores, store, work);
    }

    /** The tests that a request has made lately. A predicate asks for the same one for each item. */
    private record Recent(Map<Object, TextTest> tests) {}

    /** Returns the test that the request has made under an equal key, or else makes it. */
    public static TextTest recent(Object key, Supplier<TextTest> prepare, Call call) {
        Map<Object, TextTest> tests =
                UnitOfWork.of(call).attribute(Recent.class, () -> new Recent(new HashMap<>())).tests;
        TextTest test = tests.get(key);
        if (test == null) {
            if (tests.size() >= MOST_RECENT) {
                tests.clear();
            }
            test = prepare.get();
            tests.put(key, test);
        }
        return test;
    }

    public TextMatcher matcher() {
        return matcher;
    }

    private IndexedQuery indexed() {
        if (indexed == null) {
            indexed = store.documents(work).text().query(matcher, field, !ignores);
        }
        return indexed;
    }

    /** Returns a probe that leaves the nodes which may match. It begins no transaction until it is used on stored documents. */
    public Probe probe() {
        return store.isAvailable() ? new Probe.Text(this::indexed) : Probe.ANYTHING;
    }

    /** @param tokens reads the item, if the index does not have its text */
    public SearchedText textOf(Item item, Supplier<Tokens> tokens) {
        SearchedText known = item instanceof PagedNode node && DocumentHome.storedRevision(node.getTreeInfo()) != null
                ? indexed().textOf(node)
                : null;
        return known != null ? known : matcher.scan(tokens.get());
    }

    boolean matches(Item item, Set<? extends Item> ignored) {
        return matcher.matches(textOf(item, () -> tokens(item, ignored)));
    }

    /** Returns the item's score, or a negative number if it does not match. */
    public double score(Item item, Set<? extends Item> ignored) {
        SearchedText text = textOf(item, () -> tokens(item, ignored));
        List<Span> spans = matcher.match(text);
        return spans == null ? -1 : score(spans, item, text);
    }

    public double score(List<Span> spans, Item item, SearchedText text) {
        // A paged node has the same length whether or not the index has given its text.
        int paged = NodeNumbers.textLength(item);
        int length = paged < 0 ? text.length() : paged;
        return (indexed == null ? withoutIndex : indexed.relevance()).ofNode(spans, length);
    }

    /** Returns the occurrences that make the item match, with their offsets. */
    public List<Span> spans(Item item, Set<? extends Item> ignored) {
        return requireNonNullElse(matcher.match(matcher.scan(tokens(item, ignored))), List.of());
    }

    private Tokens tokens(Item item, Set<? extends Item> ignored) {
        return work.engine().text().tokens(ValueDocument.content(item), ignored);
    }
}
