package io.github.xqrest.search;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.Filter;
import io.github.xqrest.fulltext.MatchOptions;
import io.github.xqrest.fulltext.Phrases;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.Wildcards;
import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Reads the words of a cts query with its options. */
final class CtsWords {
    /** A star that touches a word. Any other is punctuation, unless the options say otherwise. */
    private static final Pattern TYPED_WILDCARD = Pattern.compile("[\\p{L}\\p{M}\\p{N}]\\*|\\*[\\p{L}\\p{N}]");

    private static final Pattern OPTIONS = Pattern.compile(
            "(case|diacritic)-(in)?sensitive|(punctuation|whitespace)-insensitive|(un)?(stemmed|wildcarded)|lang=.*|m(in|ax)-occurs=\\d{1,9}");

    private CtsWords() {}

    static boolean isOption(String option) {
        return OPTIONS.matcher(option).matches();
    }

    /** Whether the options ask for more than comparing folded words. */
    static boolean areSpecial(String text, List<String> options) {
        return !matchOptions(options).equals(MatchOptions.DEFAULT)
                || (options.contains("wildcarded") && text.matches("(?s).*[*?].*"));
    }

    static boolean hasWords(String text, List<String> options) {
        return !Words.split(text).isEmpty() || (options.contains("wildcarded") && text.contains("*"));
    }

    private static MatchOptions matchOptions(List<String> options) {
        boolean exact = options.contains("exact");
        MatchOptions given = MatchOptions.DEFAULT
                .withCase(
                        exact || options.contains("case-sensitive")
                                ? MatchOptions.Case.SENSITIVE
                                : MatchOptions.Case.INSENSITIVE)
                .withAccents(exact || options.contains("diacritic-sensitive"))
                .withStemming(options.contains("stemmed"));
        String language = CtsOptions.setting(options, "lang");
        return given.stemming() && language != null ? given.withLanguage(language) : given;
    }

    /** Returns the text as a phrase. Without an option on wildcards, a star at a word is tried both as a wildcard and as punctuation. */
    static Selection phrase(String text, List<String> options) {
        MatchOptions given = matchOptions(options);
        boolean wildcarded = options.contains("wildcarded");
        List<Selection> readings = new ArrayList<>(wildcarded ? List.of() : List.of(Phrases.phrase(text, given, true)));
        if (wildcarded
                || (!options.contains("unwildcarded")
                        && TYPED_WILDCARD.matcher(text).find())) {
            readings.add(Phrases.phrase(Wildcards.ofGlob(text, wildcarded), given.withWildcards(true), true));
        }
        String least = CtsOptions.setting(options, "min-occurs");
        String most = CtsOptions.setting(options, "max-occurs");
        return least == null && most == null
                ? Selection.any(readings)
                : new Selection.Times(
                        readings.get(readings.size() - 1),
                        least == null ? 1 : Long.parseLong(least),
                        most == null ? Filter.UNBOUNDED : Long.parseLong(most));
    }

    /** Returns a query for the words within an element, attribute or property. */
    static Query in(String field, Selection words) {
        return field.contains("@{")
                ? new Query.InField(field, new Query.Contains(words))
                : new Query.Text(words, field);
    }

    /** Returns the {@code term-option}s in an element of the search options, and reports those that are not supported. */
    static List<String> termOptions(@Nullable NodeInfo parent, Consumer<String> unsupported) {
        List<String> options = Values.each(
                Nodes.elements(parent, "term-option"),
                option -> option.getStringValue().strip());
        options.stream()
                .filter(option -> !isOption(option) && !option.equals("unordered"))
                .forEach(option -> unsupported.accept("term-option " + option));
        return options.stream().filter(CtsWords::isOption).toList();
    }
}
