package io.github.xqrest.search;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.fulltext.Marks;
import io.github.xqrest.fulltext.Passage;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.TextSettings;
import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.TextMatchers;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Cuts the places where a document matches out of its text. */
public final class Snippets {
    private static final int MAX_PATH_DEPTH = 100;

    private final int maxMatches;
    private final int wordsAround;
    private final int maxCharacters;
    private final List<String> preferred;
    private final Selection sought;
    private final TextMatchers texts;

    /** @param pieces plain and highlighted text in turn, starting with plain */
    public record Match(String path, List<String> pieces) {}

    public Snippets(@Nullable NodeInfo settings, Query query, TextSettings text) {
        this.maxMatches = SearchOptions.number(settings, "max-matches", 4);
        this.wordsAround = SearchOptions.number(settings, "per-match-tokens", 30) / 2;
        this.maxCharacters = SearchOptions.number(settings, "max-snippet-chars", 200);
        this.preferred = Stream.of("preferred-elements", "preferred-matches")
                .flatMap(list -> Nodes.elements(Nodes.first(settings, list)).stream())
                .map(element -> Nodes.attribute(element, "name", ""))
                .toList();
        this.sought = Selection.any(query.texts().stream()
                .flatMap(part -> part.selection().soughtPhrases())
                .toList());
        this.texts = new TextMatchers(text);
    }

    /** Returns the snippets of a document, or the start of its text if there is nothing to highlight. */
    public List<Match> of(GroundedValue document) {
        List<Match> matches = new ArrayList<>();
        int characters = 0;
        for (Iterator<Passage> passages = passages(document).iterator();
                !sought.equals(Selection.NONE)
                        && matches.size() < maxMatches
                        && characters < maxCharacters
                        && passages.hasNext(); ) {
            Passage passage = passages.next();
            Deque<int[]> spans = find(passage);
            while (!spans.isEmpty() && matches.size() < maxMatches && characters < maxCharacters) {
                Match match = cut(passage, spans);
                matches.add(match);
                characters += match.pieces.stream().mapToInt(String::length).sum();
            }
        }
        return !matches.isEmpty()
                ? matches
                : passages(document)
                        .filter(passage -> !Words.split(passage.text()).isEmpty())
                        .limit(1)
                        .map(first -> cut(first, new ArrayDeque<>()))
                        .toList();
    }

    /** Returns the start and end of each match, in order. */
    private Deque<int[]> find(Passage passage) {
        BitSet characters = Marks.charactersOf(texts.spans(sought, passage.source()));
        Deque<int[]> spans = new ArrayDeque<>();
        for (int from = characters.nextSetBit(0); from >= 0; from = characters.nextSetBit(spans.getLast()[1])) {
            spans.add(new int[] {from, characters.nextClearBit(from)});
        }
        return spans;
    }

    private static String pathOf(Passage passage) {
        return passage.source() instanceof NodeInfo node ? pathOf(node) : passage.jsonPath();
    }

    static String pathOf(String uri) {
        return "fn:doc(\"" + uri.replace("&", "&amp;").replace("\"", "\"\"") + "\")";
    }

    /** Returns a path from the root to a node. It needs no prefixes, because an element in a namespace is written as {@code *:name}. */
    static String pathOf(NodeInfo node) {
        Deque<String> steps = new ArrayDeque<>();
        NodeInfo step = node;
        for (; step.getParent() instanceof NodeInfo parent; step = parent) {
            if (!Nodes.isElement(step) || steps.size() == MAX_PATH_DEPTH) {
                return steps.isEmpty() ? pathOf(parent) + Nodes.path(step).replaceFirst(".*/", "/") : Nodes.path(node);
            }
            NodeInfo element = step;
            boolean plain = element.getURI().isEmpty();
            long before = Nodes.elements(parent).stream()
                    .takeWhile(sibling -> !sibling.equals(element))
                    .filter(sibling -> sibling.getLocalPart().equals(element.getLocalPart())
                            && (!plain || sibling.getURI().isEmpty()))
                    .count();
            steps.addFirst("/" + (plain ? "" : "*:") + element.getLocalPart()
                    + (Nodes.isDocument(parent) ? "" : "[" + (before + 1) + "]"));
        }
        return String.join("", steps);
    }

    /** @param uri that of the document, or null if the matches are in no stored document */
    public static TreeBuilder write(List<Match> matches, @Nullable String uri, TreeBuilder tree) {
        tree.start(Namespaces.SEARCH, "search:snippet");
        for (Match match : matches) {
            tree.start(Namespaces.SEARCH, "search:match")
                    .attribute("path", (uri == null ? "" : pathOf(uri)) + match.path);
            for (int i = 0; i < match.pieces.size(); i++) {
                if (i % 2 == 0) {
                    tree.text(match.pieces.get(i));
                } else {
                    tree.leaf(Namespaces.SEARCH, "search:highlight", match.pieces.get(i));
                }
            }
            tree.end();
        }
        return tree.end();
    }

    private Stream<Passage> passages(GroundedValue document) {
        return preferred.isEmpty()
                ? Passage.of(document, texts.settings())
                : Stream.concat(
                        Passage.of(document, texts.settings()).filter(this::isPreferred),
                        Passage.of(document, texts.settings()).filter(passage -> !isPreferred(passage)));
    }

    private boolean isPreferred(Passage passage) {
        for (NodeInfo node = passage.source() instanceof NodeInfo source ? source : null;
                node != null;
                node = (NodeInfo) node.getParent()) {
            if (preferred.contains(node.getLocalPart())) {
                return true;
            }
        }
        return Stream.of(passage.jsonPath().split("/")).anyMatch(preferred::contains);
    }

    /** Cuts a window around the first span. Every span that starts inside the window is highlighted and removed from the queue. */
    private Match cut(Passage passage, Deque<int[]> spans) {
        String text = passage.text();
        List<int[]> words = new ArrayList<>();
        Words.locate(text, 0, text.length(), (from, to) -> words.add(new int[] {from, to}));
        int centre = spans.isEmpty()
                ? 0
                : (int) words.stream()
                        .takeWhile(word -> word[0] < spans.getFirst()[0])
                        .count();
        int first = Math.max(0, centre - wordsAround);
        int last = Math.min(words.size() - 1, first + 2 * wordsAround);
        int at = first == 0 || first >= words.size()
                ? 0
                : Math.min(words.get(first)[0], spans.isEmpty() ? text.length() : spans.getFirst()[0]);
        int end = last == words.size() - 1 ? text.length() : words.get(last)[1];
        List<String> pieces = new ArrayList<>();
        while (!spans.isEmpty() && (pieces.isEmpty() || spans.getFirst()[0] < end)) {
            int[] span = spans.removeFirst();
            pieces.addAll(List.of(text.substring(at, span[0]), text.substring(span[0], span[1])));
            at = span[1];
        }
        pieces.add(text.substring(at, Math.max(at, end)) + (Math.max(at, end) < text.length() ? "..." : ""));
        pieces.set(0, (first > 0 ? "..." : "") + pieces.get(0));
        return new Match(pathOf(passage), pieces);
    }
}
