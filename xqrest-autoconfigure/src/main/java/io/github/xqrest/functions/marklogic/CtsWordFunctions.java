package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.MatchOptions;
import io.github.xqrest.fulltext.Wildcards;
import io.github.xqrest.fulltext.Word;
import io.github.xqrest.fulltext.WordPattern;
import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;

/** {@code cts:words} and {@code cts:word-match}, which list the words of documents as they are written. */
record CtsWordFunctions(DocumentStore store) {
    private static final String REST =
            "$options as xs:string*, $query as item()*, $quality-weight as xs:double?]) as xs:string*";

    /** The options from {@code any} on concern MarkLogic's storage, and are ignored. */
    private static final List<String> OPTIONS = List.of(
            "ascending",
            "descending",
            "limit=",
            "case-sensitive",
            "case-insensitive",
            "diacritic-sensitive",
            "diacritic-insensitive",
            "any",
            "document",
            "checked",
            "unchecked",
            "concurrent",
            "score-logtfidf",
            "score-logtf",
            "score-simple",
            "score-zero");

    private static final Comparator<String> ORDER =
            Comparator.comparing(Words::fold, Search.CODE_POINTS).thenComparing(Search.CODE_POINTS);

    Library library() {
        return new Library(Namespaces.CTS)
                .returningOnlyData()
                .define("words([$start as xs:string?, " + REST, Library.Kind.SEARCH, this::words)
                .define("word-match($pattern as xs:string[, " + REST, Library.Kind.SEARCH, this::matching);
    }

    /** Looks first among the words that start like the given one, and further only if those are too few. */
    private GroundedValue words(Call call) {
        String start = Words.fold(call.string(0));
        int limit = limitOf(call);
        boolean descending = call.strings(1).contains("descending");
        for (String prefix = limit == Integer.MAX_VALUE || descending ? "" : start;
                ;
                prefix = Words.truncate(prefix, prefix.length() - 1)) {
            List<String> words = sorted(call, new WordPattern(prefix, false, word -> true, null))
                    .filter(word -> start.isEmpty()
                            || Search.CODE_POINTS.compare(Words.fold(word), start) * (descending ? -1 : 1) >= 0)
                    .limit(limit)
                    .toList();
            if (words.size() == limit || prefix.isEmpty()) {
                return Values.strings(words);
            }
        }
    }

    /** As with values, a pattern that has a capital letter is case-sensitive by default. Likewise an accent makes accents count. */
    private GroundedValue matching(Call call) {
        String pattern = call.string(0);
        List<String> options = call.strings(1);
        boolean exactCase = options.contains("case-sensitive")
                || (!options.contains("case-insensitive") && !pattern.equals(pattern.toLowerCase(Locale.ROOT)));
        boolean accents = options.contains("diacritic-sensitive")
                || (!options.contains("diacritic-insensitive")
                        && !Words.foldExcept(pattern, true, false).equals(Words.foldExcept(pattern, true, true)));
        MatchOptions given = MatchOptions.DEFAULT
                .withWildcards(true)
                .withAccents(accents)
                .withCase(exactCase ? MatchOptions.Case.SENSITIVE : MatchOptions.Case.INSENSITIVE);
        int limit = limitOf(call);
        return pattern.matches("(?s).*[.\\\\].*")
                ? Values.EMPTY
                : Values.strings(sorted(
                                call, WordPattern.of(new Word.Typed(Wildcards.ofGlob(pattern, true), given), ""))
                        .limit(limit)
                        .toList());
    }

    private Stream<String> sorted(Call call, WordPattern pattern) {
        Query documents = call.isEmpty(2) ? Query.ALL : CtsFunctions.query(call.value(2));
        return store.documents(call).text().words(documents, pattern).keySet().stream()
                .sorted(call.strings(1).contains("descending") ? ORDER.reversed() : ORDER);
    }

    private static int limitOf(Call call) {
        List<String> options = call.strings(1).stream()
                .filter(option -> !option.matches("collation=.*/collation/?"))
                .toList();
        XdmpOptions.allowOnly("A word lexicon", options, OPTIONS);
        return Lexicon.limitIn(options);
    }
}
