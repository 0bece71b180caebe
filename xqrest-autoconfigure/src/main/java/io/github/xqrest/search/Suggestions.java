package io.github.xqrest.search;

import io.github.xqrest.fulltext.WordPattern;
import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import io.github.xqrest.store.TextSearch;
import java.text.Normalizer;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.util.StringUtils;

/** Completes the term that a user is typing, from the values that matching documents have. */
public record Suggestions(Search search, TextSearch words, SearchOptions options) {

    private static final Pattern LAST_TERM =
            Pattern.compile("(?:^|(?<=[\\s(]))-?+(?:([^\\s():\"]++):)?+(\"[^\"]*+|[^\\s()\"]*+)$");

    /** Returns the suggestions. Each suggestion is the whole text, with the term before the cursor completed. */
    public List<String> complete(String text, int cursor, Query scope, int limit) {
        Matcher term = LAST_TERM.matcher(text.substring(0, cursor));
        // A quotation mark opens a phrase only if the earlier quotation marks are paired.
        boolean found = term.find();
        while (found && StringUtils.countOccurrencesOf(text.substring(0, term.start()), "\"") % 2 == 1) {
            found = term.find();
        }
        if (!found) {
            return List.of();
        }
        String name = Objects.toString(term.group(1), "");
        String begun = term.group(2).replace("\"", "");
        Stream<String> names = options.constraints().keySet().stream()
                .filter(constraint -> name.isEmpty() && !begun.isEmpty() && constraint.startsWith(begun))
                .map(constraint -> constraint + ":");
        Constraint source = options.suggestionSource(name);
        Stream<String> values = source == null
                ? Stream.empty()
                : values(source, Query.and(scope, options.restriction()), begun)
                        .filter(value -> !value.isEmpty()
                                && !value.contains("\"")
                                && folded(value).startsWith(folded(begun)))
                        .map(value -> value.matches("(?s).*[\\s()].*") ? '"' + value + '"' : value);
        String after =
                text.substring(cursor).replaceFirst(term.group(2).startsWith("\"") ? "^[^\"]*\"?" : "^[^\\s()]*", "");
        return Stream.concat(names, values)
                .limit(limit)
                .map(value -> text.substring(0, term.start(2)) + value + after)
                .toList();
    }

    private Stream<String> values(Constraint source, Query scope, String begun) {
        if (!source.buckets().isEmpty()) {
            return source.buckets().stream()
                    .filter(bucket -> search.count(Query.and(scope, source.query(bucket))) > 0)
                    .map(Constraint.Bucket::name);
        }
        return switch (source.kind()) {
            case COLLECTION ->
                search.facet(scope, null).keySet().stream()
                        .filter(name -> name.startsWith(source.field()))
                        .map(name -> name.substring(source.field().length()));
            case RANGE, VALUE -> search.facet(scope, source.field()).keySet().stream();
            case WORD ->
                search.facet(scope, source.field()).keySet().stream()
                        .flatMap(value -> Words.of(value).stream())
                        .distinct()
                        .sorted();
            case WORD_LEXICON ->
                words.words(scope, new WordPattern(Words.fold(begun), false, word -> true, null)).keySet().stream()
                        .sorted(Comparator.comparing(Words::fold).thenComparing(Search.CODE_POINTS));
            case UNSUPPORTED -> Stream.empty();
        };
    }

    private static String folded(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFD)
                .replaceAll("\\p{M}", "")
                .toLowerCase(Locale.ROOT);
    }
}
