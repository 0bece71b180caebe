package io.github.xqrest.functions.basex;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.Filter;
import io.github.xqrest.fulltext.MatchOptions;
import io.github.xqrest.fulltext.Phrases;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.store.SearchDefaults;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The options of BaseX's {@code ft:} functions, which are those of {@code contains text} as a map. */
record FtOptions(FunctionOptions given) {
    private static final Logger log = LoggerFactory.getLogger(FtOptions.class);
    private static final String[] OF_WORDS = {"case", "diacritics", "stemming", "language"};
    private static final String[] OF_QUERIES = {
        "case",
        "diacritics",
        "stemming",
        "language",
        "mode",
        "wildcards",
        "fuzzy",
        "errors",
        "ordered",
        "content",
        "scope",
        "window",
        "distance"
    };

    static FtOptions ofWords(String function, Map<String, GroundedValue> options) {
        return new FtOptions(new FunctionOptions(function, options, OF_WORDS));
    }

    static FtOptions ofQuery(String function, Map<String, GroundedValue> options) {
        return new FtOptions(new FunctionOptions(function, options, OF_QUERIES));
    }

    /** Reads what the options of {@code db:create} or {@code db:optimize} say of searches. A language is checked when it is needed. */
    static SearchDefaults ofDatabase(Map<String, GroundedValue> options, SearchDefaults defaults) {
        MatchOptions before = defaults.options();
        Map<String, String> given = new HashMap<>();
        options.forEach((name, value) -> given.put(name.toLowerCase(Locale.ROOT), Values.joined(value)));
        BiPredicate<String, Boolean> isOn =
                (name, usual) -> given.getOrDefault(name, usual.toString()).matches("(?i)true|yes|on|1");
        boolean caseCounts = isOn.test("casesens", before.letterCase() == MatchOptions.Case.SENSITIVE);
        if (!given.getOrDefault("stopwords", "").isEmpty()) {
            log.warn("The option stopwords of a database is ignored, so ft:search finds those words too.");
        }
        MatchOptions after = MatchOptions.DEFAULT
                .orIn(given.getOrDefault("language", before.language()))
                .withStemming(isOn.test("stemming", before.stemming()))
                .withAccents(isOn.test("diacritics", before.accents()))
                .withCase(caseCounts ? MatchOptions.Case.SENSITIVE : MatchOptions.Case.INSENSITIVE);
        return new SearchDefaults(
                after, given.getOrDefault("ftinclude", defaults.included()).strip());
    }

    /** Returns a test for the elements that the option {@code ftinclude} lists, as {@code a}, {@code *:a} or <code>Q{uri}*</code>. */
    static Predicate<NodeInfo> included(String list) {
        Set<String> names = Stream.of(list.split(",")).map(String::strip).collect(Collectors.toSet());
        return element -> {
            String namespace = "Q{" + element.getURI() + "}";
            String name = element.getLocalPart();
            return Stream.of("*", "*:*", "*:" + name, namespace + "*", namespace + name)
                            .anyMatch(names::contains)
                    || (element.getURI().isEmpty() && names.contains(name));
        };
    }

    MatchOptions matchOptions(MatchOptions usual) {
        String language = requireNonNullElse(given.text("language"), usual.language());
        MatchOptions options = (language.isEmpty() ? usual : usual.withLanguage(language))
                .withStemming(given.text("stemming") == null ? usual.stemming() : given.flag("stemming"))
                .withAccents(
                        choice(given, "diacritics", usual.accents(), Map.of("sensitive", true, "insensitive", false)))
                .withCase(choice(given, "case", usual.letterCase(), byName(MatchOptions.Case.values())))
                .withWildcards(given.flag("wildcards"));
        int errors = (int) integer(given, "errors", 0);
        return given.flag("fuzzy") ? options.withErrors(errors > 0 ? errors : MatchOptions.BY_LENGTH) : options;
    }

    Selection selection(List<String> terms, MatchOptions usual) {
        Selection selection = Phrases.of(
                terms, choice(given, "mode", Phrases.Mode.ANY, byName(Phrases.Mode.values())), matchOptions(usual));
        List<Filter> filters = new ArrayList<>(given.flag("ordered") ? List.of(new Filter.Ordered()) : List.of());
        FunctionOptions distance = nested("distance", "min", "max", "unit");
        if (distance != null) {
            filters.add(new Filter.Distance(
                    integer(distance, "min", 0), integer(distance, "max", Filter.UNBOUNDED), unit(distance)));
        }
        FunctionOptions window = nested("window", "size", "unit");
        if (window != null) {
            filters.add(new Filter.Window(integer(window, "size", 0), unit(window)));
        }
        FunctionOptions scope = nested("scope", "same", "unit");
        if (scope != null) {
            Map<String, Filter.Unit> units =
                    Map.of("sentence", Filter.Unit.SENTENCES, "paragraph", Filter.Unit.PARAGRAPHS);
            filters.add(new Filter.Scope(
                    scope.text("same") == null || scope.flag("same"),
                    choice(scope, "unit", Filter.Unit.SENTENCES, units)));
        }
        if (given.text("content") != null) {
            filters.add(choice(given, "content", Filter.Anchor.ENTIRE, byName(Filter.Anchor.values())));
        }
        return selection.filtered(filters);
    }

    private @Nullable FunctionOptions nested(String name, String... honoured) {
        Item value = given.item(name);
        if (value != null && !Values.isMap(value)) {
            throw given.refusal(name, "It takes a map with the keys " + String.join(", ", honoured) + ".");
        }
        return value == null ? null : new FunctionOptions("The option " + name, Values.entries(value), honoured);
    }

    private static Filter.Unit unit(FunctionOptions options) {
        return choice(options, "unit", Filter.Unit.WORDS, byName(Filter.Unit.values()));
    }

    private static long integer(FunctionOptions options, String name, long usual) {
        return options.text(name) == null ? usual : (long) Math.min(Filter.UNBOUNDED, options.number(name));
    }

    private static <T extends Enum<T>> Map<String, T> byName(T[] values) {
        return Stream.of(values)
                .collect(Collectors.toMap(
                        value -> value.name().toLowerCase(Locale.ROOT).replace('_', ' '), value -> value));
    }

    private static <T> T choice(FunctionOptions options, String name, T usual, Map<String, T> values) {
        String text = options.text(name);
        T value = text == null ? usual : values.get(text);
        if (value == null) {
            throw options.refusal(name, "It takes one of: " + String.join(", ", new TreeSet<>(values.keySet())) + ".");
        }
        return value;
    }
}
