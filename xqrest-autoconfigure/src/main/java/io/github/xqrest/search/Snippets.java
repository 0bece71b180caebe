package io.github.xqrest.search;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.fulltext.Passage;
import io.github.xqrest.fulltext.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Cuts the places where a document matches out of its text. */
final class Snippets {
    private final int maxMatches;
    private final int wordsAround;
    private final int maxCharacters;
    private final List<String> preferred;
    private final List<List<String>> phrases;

    /** @param pieces plain and highlighted text in turn, starting with plain */
    record Match(String path, List<String> pieces) {}

    Snippets(@Nullable NodeInfo settings, List<List<String>> phrases) {
        this.maxMatches = SearchOptions.number(settings, "max-matches", 4);
        this.wordsAround = SearchOptions.number(settings, "per-match-tokens", 30) / 2;
        this.maxCharacters = SearchOptions.number(settings, "max-snippet-chars", 200);
        this.preferred = Stream.of("preferred-elements", "preferred-matches")
                .flatMap(list -> Nodes.elements(Nodes.first(settings, list)).stream())
                .map(element -> Nodes.attribute(element, "name", ""))
                .toList();
        this.phrases = phrases;
    }

    /** Returns the snippets of a document, or the start of its text if there is nothing to highlight. */
    List<Match> of(GroundedValue document) {
        List<Match> matches = new ArrayList<>();
        int characters = 0;
        for (Iterator<Passage> passages = passages(document).iterator();
                !phrases.isEmpty()
                        && matches.size() < maxMatches
                        && characters < maxCharacters
                        && passages.hasNext(); ) {
            Passage passage = passages.next();
            Deque<int[]> spans = new ArrayDeque<>(passage.find(phrases));
            while (!spans.isEmpty() && matches.size() < maxMatches && characters < maxCharacters) {
                Match match = cut(passage, spans);
                matches.add(match);
                characters += match.pieces.stream().mapToInt(String::length).sum();
            }
        }
        return !matches.isEmpty()
                ? matches
                : passages(document)
                        .filter(passage -> !passage.words().isEmpty())
                        .limit(1)
                        .map(first -> cut(first, new ArrayDeque<>()))
                        .toList();
    }

    private Stream<Passage> passages(GroundedValue document) {
        return preferred.isEmpty()
                ? Passage.of(document)
                : Stream.concat(
                        Passage.of(document).filter(this::isPreferred),
                        Passage.of(document).filter(passage -> !isPreferred(passage)));
    }

    private boolean isPreferred(Passage passage) {
        return preferred.stream()
                .anyMatch(name -> passage.path().matches(".*[/:]" + Pattern.quote(name) + "(\\[\\d+])?(/.*)?"));
    }

    /** Cuts a window around the first span. Every span that starts inside the window is highlighted and removed from the queue. */
    private Match cut(Passage passage, Deque<int[]> spans) {
        List<Words.Word> words = passage.words();
        String text = passage.text();
        int centre = spans.isEmpty()
                ? 0
                : (int) words.stream()
                        .takeWhile(word -> word.start() < spans.getFirst()[0])
                        .count();
        int first = Math.max(0, centre - wordsAround);
        int last = Math.min(words.size() - 1, first + 2 * wordsAround);
        int at = first == 0 ? 0 : words.get(first).start();
        int end = last == words.size() - 1 ? text.length() : words.get(last).end();
        List<String> pieces = new ArrayList<>();
        while (!spans.isEmpty() && spans.getFirst()[0] < end) {
            int[] span = spans.removeFirst();
            pieces.addAll(List.of(text.substring(at, span[0]), text.substring(span[0], span[1])));
            at = span[1];
        }
        pieces.add(text.substring(at, Math.max(at, end)) + (Math.max(at, end) < text.length() ? "..." : ""));
        pieces.set(0, (first > 0 ? "..." : "") + pieces.get(0));
        return new Match(passage.path(), pieces);
    }
}
