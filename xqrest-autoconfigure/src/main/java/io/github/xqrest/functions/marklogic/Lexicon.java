package io.github.xqrest.functions.marklogic;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.search.CtsOptions;
import io.github.xqrest.search.CtsQueries;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.FieldValue;
import io.github.xqrest.store.Query;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import net.sf.saxon.lib.NamespaceConstant;
import net.sf.saxon.lib.StringCollator;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.str.StringView;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.CalendarValue;
import net.sf.saxon.value.IntegerValue;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/** A MarkLogic lexicon: the distinct field values, URIs or collections of the matching documents, ordered as the options ask. */
final class Lexicon {
    /** The options from {@code any} on concern MarkLogic's storage and scoring, and are ignored. */
    private static final List<String> OPTIONS = List.of(
            "ascending",
            "descending",
            "item-order",
            "frequency-order",
            "fragment-frequency",
            "item-frequency",
            "limit=",
            "type=",
            "collation=",
            "map",
            "case-sensitive",
            "case-insensitive",
            "any",
            "document",
            "checked",
            "unchecked",
            "eager",
            "lazy",
            "concurrent",
            "nullable",
            "score-logtfidf",
            "score-logtf",
            "score-simple",
            "score-zero");

    /** Holds the frequency of each returned value by identity, so that the frequency follows the value through variables and calls. */
    private static final Cache<Item, Long> FREQUENCIES =
            Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

    private final Documents documents;
    private final List<NodeInfo> references;
    private final List<String> options = new ArrayList<>();
    private final Comparator<String> collation;

    Lexicon(Documents documents, List<NodeInfo> references, List<String> given, Xml xml) {
        this.documents = documents;
        this.references = references;
        options.addAll(given);
        references.forEach(reference -> options.addAll(IndexReferences.optionsOf(reference)));
        XdmpOptions.allowOnly("A lexicon", options, OPTIONS);
        this.collation = collation(CtsOptions.setting(options, "collation"), xml);
    }

    private static Comparator<String> collation(@Nullable String uri, Xml xml) {
        try {
            StringCollator collator = xml.configuration()
                    .getCollation(Objects.requireNonNullElse(uri, NamespaceConstant.CODEPOINT_COLLATION_URI));
            if (collator == null) {
                throw QueryException.of("err:FOCH0002", "There is no collation " + uri + ".");
            }
            return (one, other) -> collator.compareStrings(StringView.of(one), StringView.of(other));
        } catch (XPathException unsupported) {
            throw QueryException.from(unsupported);
        }
    }

    static long frequency(Item value) {
        Long frequency = FREQUENCIES.getIfPresent(value);
        if (frequency == null) {
            throw QueryException.of(
                    "xqrest:search",
                    "cts:frequency takes the very value that a lexicon has returned, not a copy or a cast of it.");
        }
        return frequency;
    }

    /** @param start the value to begin at, if any */
    GroundedValue values(Query query, @Nullable AtomicValue start) {
        int limit = limitIn(options);
        boolean fromTheTop =
                start == null && options.stream().noneMatch(option -> option.matches("descending|collation=.*"));
        return listed(counts(query, fromTheTop ? limit : Integer.MAX_VALUE), start);
    }

    /** In the pattern, {@code *} and {@code ?} are wildcards. By default, a pattern is case-sensitive if it has a capital letter. */
    GroundedValue matching(Query query, String pattern) {
        boolean exactCase = options.contains("case-sensitive")
                || (!options.contains("case-insensitive") && !pattern.equals(pattern.toLowerCase(Locale.ROOT)));
        UnaryOperator<String> fold = text -> exactCase ? text : text.toLowerCase(Locale.ROOT);
        int[] wanted = fold.apply(pattern).codePoints().toArray();
        Map<String, Long> counts = counts(query, Integer.MAX_VALUE);
        counts.keySet()
                .removeIf(value ->
                        !matchesWildcard(wanted, fold.apply(value).codePoints().toArray()));
        return listed(counts, null);
    }

    /** Matches without a regular expression, which could backtrack endlessly on a client's pattern. */
    private static boolean matchesWildcard(int[] pattern, int[] text) {
        int star = -1;
        int resume = 0;
        int at = 0;
        for (int next = 0; next < text.length; ) {
            if (at < pattern.length && pattern[at] == '*') {
                star = at++;
                resume = next;
            } else if (at < pattern.length && (pattern[at] == '?' || pattern[at] == text[next])) {
                at++;
                next++;
            } else if (star >= 0) {
                at = star + 1;
                next = ++resume;
            } else {
                return false;
            }
        }
        return Arrays.stream(pattern, at, pattern.length).allMatch(rest -> rest == '*');
    }

    static int limitIn(List<String> options) {
        String limit = Objects.toString(CtsOptions.setting(options, "limit"), String.valueOf(Integer.MAX_VALUE));
        if (!limit.matches("\\d+")) {
            throw QueryException.of("xqrest:option", "The limit of a lexicon is a number, not '" + limit + "'.");
        }
        return new BigInteger(limit).min(BigInteger.valueOf(Integer.MAX_VALUE)).intValue();
    }

    private Map<String, Long> counts(Query query, int maxUris) {
        Map<String, Long> counts = new HashMap<>();
        BiConsumer<String, Long> add = (value, count) -> counts.merge(value, count, Long::sum);
        for (NodeInfo reference : references) {
            switch (reference.getLocalPart()) {
                case "uri-reference" ->
                    documents.search().page(query, List.of(), 0, maxUris).forEach(entry -> add.accept(entry.uri(), 1L));
                case "collection-reference" ->
                    documents.search().facet(query, null).forEach(add);
                default ->
                    CtsQueries.fieldsOf(reference)
                            .forEach(field -> (options.contains("item-frequency")
                                            ? occurrences(query, field)
                                            : documents.search().facet(query, field))
                                    .forEach(add));
            }
        }
        return counts;
    }

    /** The index knows which documents have a value, but not how often. */
    private Map<String, Long> occurrences(Query query, String field) {
        Map<String, Long> counts = new HashMap<>();
        SequenceIterator having = documents
                .find(Query.and(query, new Query.InField(field, Query.Between.ANY_VALUE)))
                .iterate();
        for (Item document = having.next(); document != null; document = having.next()) {
            Watchdog.unwindIfStopped();
            FieldValue.items(ValueDocument.content(document), field)
                    .forEach(item ->
                            counts.merge(FieldValue.of(field, item).get(0).indexedText(), 1L, Long::sum));
        }
        return counts;
    }

    private GroundedValue listed(Map<String, Long> counts, @Nullable AtomicValue start) {
        ItemType type = typeOf(counts.keySet(), start);
        Comparator<String> byValue = orderOf(type, counts.keySet(), start);
        NavigableMap<String, Long> sorted = new TreeMap<>(byValue);
        counts.forEach((value, count) -> {
            Watchdog.unwindIfStopped();
            if (Types.cast(value, type) != null) {
                sorted.merge(value, count, Long::sum);
            } else if (!value.isEmpty()) {
                throw QueryException.of(
                        "err:FORG0001", "The lexicon has the value '" + value + "', which is no " + type + ".");
            }
        });
        boolean byFrequency = options.contains("frequency-order");
        boolean descending = options.contains("descending") || (byFrequency && !options.contains("ascending"));
        NavigableMap<String, Long> directed = descending && !byFrequency ? sorted.descendingMap() : sorted;
        Stream<Map.Entry<String, Long>> entries = (start == null
                                || start.getStringValue().isEmpty()
                        ? directed
                        : directed.tailMap(start.getStringValue()))
                .entrySet().stream();
        Comparator<Map.Entry<String, Long>> byCount = Map.Entry.comparingByValue();
        List<Map.Entry<String, Long>> page = (byFrequency
                        ? entries.sorted(descending ? byCount.reversed() : byCount)
                        : entries)
                .limit(limitIn(options))
                .toList();
        if (options.contains("map")) {
            MutableMap map = new MutableMap();
            page.forEach(entry -> map.put(entry.getKey(), Values.integer(entry.getValue())));
            return map;
        }
        return Values.sequence(Values.each(page, entry -> counted(entry.getKey(), type, entry.getValue())));
    }

    /** MarkLogic takes the type from the index's configuration. Without a type option, this infers it from the start or the values. */
    private ItemType typeOf(Set<String> values, @Nullable AtomicValue start) {
        String named = CtsOptions.setting(options, "type");
        if (named != null) {
            return Types.atomic("xs:" + named);
        }
        if (start instanceof NumericValue || start instanceof CalendarValue) {
            return start instanceof IntegerValue && !all(values, value -> Types.cast(value, BuiltInAtomicType.INTEGER))
                    ? BuiltInAtomicType.DECIMAL
                    : start.getPrimitiveType();
        }
        boolean ofFields = references.stream()
                .noneMatch(reference -> CtsQueries.fieldsOf(reference).isEmpty());
        if (!ofFields || !(all(values, FieldValue::number) || all(values, FieldValue::moment))) {
            return BuiltInAtomicType.STRING;
        }
        // A value with a leading zero is a code, which must stay as it is written.
        return Stream.of(
                        BuiltInAtomicType.INT,
                        BuiltInAtomicType.INTEGER,
                        BuiltInAtomicType.DECIMAL,
                        BuiltInAtomicType.DATE,
                        BuiltInAtomicType.DATE_TIME)
                .filter(type -> all(values, value -> value.matches("0\\d+") ? null : Types.cast(value, type)))
                .findFirst()
                .orElse(BuiltInAtomicType.UNTYPED_ATOMIC);
    }

    private static boolean all(Set<String> values, Function<String, @Nullable Object> reading) {
        return values.stream().allMatch(value -> value.isEmpty() || reading.apply(value) != null);
    }

    private Comparator<String> orderOf(ItemType type, Set<String> values, @Nullable AtomicValue start) {
        Set<String> compared = new HashSet<>(values);
        compared.add(start == null ? "" : start.getStringValue());
        Map<String, BigDecimal> measures = new HashMap<>();
        compared.remove("");
        if (type != BuiltInAtomicType.STRING && all(compared, FieldValue::number)) {
            compared.forEach(value -> measures.put(value, new BigDecimal(value)));
        } else if (type != BuiltInAtomicType.STRING && all(compared, FieldValue::moment)) {
            compared.forEach(
                    value -> measures.put(value, BigDecimal.valueOf(Objects.requireNonNull(FieldValue.moment(value)))));
        }
        // 7 and 07 are one number, but two values without a type.
        Function<String, String> form = value -> Optional.ofNullable(Types.cast(value, type))
                .map(AtomicValue::getStringValue)
                .orElse(value);
        return Comparator.<String, BigDecimal>comparing(measures::get, Comparator.nullsFirst(Comparator.naturalOrder()))
                .thenComparing(form, collation);
    }

    private static Item counted(String text, ItemType type, long frequency) {
        AtomicValue cast = Objects.requireNonNull(Types.cast(text, type));
        // Saxon shares the instances of small values, and FREQUENCIES needs a distinct instance.
        AtomicValue own = cast.withMetadata(cast.getItemType());
        FREQUENCIES.put(own, frequency);
        return own;
    }
}
