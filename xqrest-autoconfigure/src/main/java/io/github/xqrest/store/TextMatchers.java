package io.github.xqrest.store;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.fulltext.Relevance;
import io.github.xqrest.fulltext.SearchedText;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.Span;
import io.github.xqrest.fulltext.TextMatcher;
import io.github.xqrest.fulltext.TextSettings;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.GroundedValue;

/** Matches the full-text parts of structured queries in memory. It prepares each selection once, and serves one thread. */
public final class TextMatchers {
    private final TextSettings settings;
    private final Map<Selection, TextMatcher> matchers = new IdentityHashMap<>();
    private final Map<Selection, Relevance> scorers = new IdentityHashMap<>();

    public TextMatchers(TextSettings settings) {
        this.settings = settings;
    }

    public TextSettings settings() {
        return settings;
    }

    public boolean matches(Selection selection, GroundedValue value) {
        return matcherOf(selection).matches(scan(selection, value));
    }

    /** Returns the occurrences that make the value match, which are none if it does not. */
    public List<Span> spans(Selection selection, GroundedValue value) {
        return spans(selection, scan(selection, value));
    }

    /** Returns 0 if the value does not match. Without an index, all words count as equally rare. */
    public double score(Selection selection, GroundedValue value) {
        SearchedText text = scan(selection, value);
        return scorers.computeIfAbsent(selection, key -> new Relevance(selection, phrase -> 1))
                .ofNode(spans(selection, text), text.length());
    }

    private SearchedText scan(Selection selection, GroundedValue value) {
        return matcherOf(selection).scan(settings.tokens(value, Set.of()));
    }

    private List<Span> spans(Selection selection, SearchedText text) {
        return requireNonNullElse(matcherOf(selection).match(text), List.of());
    }

    private TextMatcher matcherOf(Selection selection) {
        return matchers.computeIfAbsent(selection, key -> new TextMatcher(selection, settings));
    }
}
