package io.github.xqrest.fulltext;

import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;

/**
 * How the application's text is read. It is the view of all notations but eXist's.
 *
 * @param language the code of the language of queries that name none
 * @param phraseThrough the local names of the elements that end no passage
 */
public record TextSettings(String language, Set<String> phraseThrough) implements TextView {
    public static final TextSettings DEFAULT = new TextSettings("en", Set.of());

    /** The only field of this view. */
    public static final String FIELD = "words";

    public Tokens tokens(GroundedValue value, Set<? extends Item> ignored) {
        return new Tokenizer(value, phraseThrough, ignored, null);
    }

    @Override
    public String id() {
        return FIELD + new TreeSet<>(phraseThrough);
    }

    @Override
    public boolean covers(String uri) {
        return true;
    }

    @Override
    public Map<String, Tokens> read(GroundedValue document, Extents extents) {
        return Map.of(FIELD, new Tokenizer(document, phraseThrough, Set.of(), extents));
    }

    @Override
    public String key(String word) {
        return Words.fold(word);
    }
}
