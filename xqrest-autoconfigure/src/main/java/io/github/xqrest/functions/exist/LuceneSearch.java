package io.github.xqrest.functions.exist;

import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.Probe;
import io.github.xqrest.fulltext.Marks;
import io.github.xqrest.fulltext.SearchedText;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.Span;
import io.github.xqrest.fulltext.TextMatcher;
import io.github.xqrest.fulltext.Tokens;
import io.github.xqrest.fulltext.exist.AnalyzedText;
import io.github.xqrest.fulltext.exist.IndexConfiguration;
import io.github.xqrest.fulltext.exist.LuceneSyntax;
import io.github.xqrest.fulltext.exist.XmlSyntax;
import io.github.xqrest.functions.text.TextTest;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.apache.lucene.analysis.Analyzer;
import org.jspecify.annotations.Nullable;

/** One query of {@code ft:query}, as a request tests nodes with it. It is parsed once for each analyzer that it meets. */
final class LuceneSearch {
    /** A scaled score is below this, so that it can be unscaled. */
    private static final double MOST_SCORE = 0.999_999;

    private final DocumentStore store;
    private final String name;
    private final Function<Function<String, Analyzer>, Selection> parser;
    private final Map<String, GroundedValue> facets;
    private final Map<String, TextTest> tests = new HashMap<>();

    /**
     * @param name the {@code field} attribute of the rules to search, which is empty for {@code ft:query}
     * @param query a string, an element, or null for all nodes
     */
    LuceneSearch(DocumentStore store, String name, @Nullable Item query, @Nullable Item options) {
        this.store = store;
        this.name = name;
        FunctionOptions given = new FunctionOptions(
                "ft:query",
                optionsOf(options),
                "default-operator",
                "phrase-slop",
                "leading-wildcard",
                "filter-rewrite",
                "lowercase-expanded-terms",
                "facets",
                "fields");
        LuceneSyntax.Options syntax = new LuceneSyntax.Options(
                "or".equalsIgnoreCase(given.text("default-operator")),
                given.text("phrase-slop") == null ? 0 : (int) given.number("phrase-slop"),
                given.flag("leading-wildcard"));
        this.facets = Values.entries(given.item("facets"));
        NodeInfo element = Nodes.element(query);
        this.parser = analyzers -> query == null
                ? Selection.ALL
                : element != null
                        ? new XmlSyntax(analyzers).parse(element)
                        : LuceneSyntax.parse(query.getStringValue(), syntax, analyzers);
    }

    private static Map<String, GroundedValue> optionsOf(@Nullable Item options) {
        Map<String, GroundedValue> given =
                new HashMap<>(options instanceof NodeInfo ? Map.of() : Values.entries(options));
        Nodes.elements(Nodes.element(options))
                .forEach(option -> given.put(
                        option.getLocalPart(),
                        Values.string(option.getStringValue().strip())));
        // Every field can be read from a hit, whether or not it is asked for here.
        given.remove("fields");
        return given;
    }

    private TextTest testFor(IndexConfiguration configuration, IndexConfiguration.Rule rule, Call call) {
        return tests.computeIfAbsent(configuration.id() + rule.indexField(), key -> {
            Selection selection = parser.apply(field -> configuration.analyzerOf(rule, field));
            return new TextTest(
                    new TextMatcher(selection, configuration, ""),
                    rule.indexField(),
                    false,
                    store,
                    UnitOfWork.of(call));
        });
    }

    /** Returns a probe for the elements that may match under any configuration. */
    Probe probe(Call call) {
        List<Probe> probes = new ArrayList<>();
        for (IndexConfiguration configuration :
                IndexConfigurations.of(store, call).all()) {
            configuration
                    .fieldsNamed(name)
                    .forEach(rule ->
                            probes.add(testFor(configuration, rule, call).probe()));
        }
        return probes.isEmpty() ? Probe.ANYTHING : Probe.any(probes);
    }

    /** Returns null if the node is not indexed. */
    @Nullable
    Indexed indexed(NodeInfo node, Call call) {
        IndexConfigurations configurations = IndexConfigurations.of(store, call);
        IndexConfiguration configuration = configurations.around(node);
        if (configuration == null) {
            configurations.warnOfNone(node);
        }
        IndexConfiguration.Rule rule = configuration == null ? null : configuration.ruleFor(node, name);
        return configuration == null || rule == null ? null : new Indexed(node, configuration, rule, call);
    }

    /** A node that a configuration names. */
    final class Indexed {
        private final NodeInfo node;
        private final IndexConfiguration configuration;
        private final IndexConfiguration.Rule rule;
        private final Call call;
        private final TextTest test;
        private final Map<String, SearchedText> fields = new HashMap<>(0);

        private Indexed(NodeInfo node, IndexConfiguration configuration, IndexConfiguration.Rule rule, Call call) {
            this.node = node;
            this.configuration = configuration;
            this.rule = rule;
            this.call = call;
            this.test = testFor(configuration, rule, call);
        }

        NodeInfo node() {
            return node;
        }

        /** Returns the score, or a negative number if the node does not match. As in Lucene, a score has no upper bound. */
        double score() {
            LazyText text = new LazyText(() -> test.textOf(node, () -> configuration.tokensOf(node, rule)));
            List<Span> spans = test.matcher().match(text, this::textOf);
            if (spans == null
                    || !facets.entrySet().stream().allMatch(facet -> passes(facet.getKey(), facet.getValue()))) {
                return -1;
            }
            double scaled = Math.min(MOST_SCORE, test.score(spans, node, text));
            return rule.boostOf(node) * (spans.isEmpty() ? 1 : scaled / (1 - scaled));
        }

        private SearchedText textOf(String field) {
            SearchedText known = fields.get(field);
            if (known == null) {
                AnalyzedText reader = new AnalyzedText(configuration.analyzerOf(rule, field));
                known = test.matcher()
                        .scan(Tokens.of(field(field).stream()
                                .flatMap(value -> reader.read(value).stream())
                                .toList()));
                fields.put(field, known);
            }
            return known;
        }

        List<String> field(String field) {
            List<String> values = new ArrayList<>();
            for (IndexConfiguration.Value value : rule.field(field)) {
                evaluate(value)
                        .forEach(item -> values.add(
                                value.expression() == null ? configuration.textOf(node, rule) : item.getStringValue()));
            }
            return values;
        }

        private List<Item> evaluate(IndexConfiguration.Value value) {
            return IndexConfigurations.of(store, call).evaluate(value, configuration, node, call);
        }

        /** Returns the values of a facet. Each is a path, which has one step unless the facet is hierarchical. */
        List<List<String>> facet(String dimension) {
            List<List<String>> paths = new ArrayList<>();
            rule.facet(dimension).forEach(value -> paths.addAll(pathsOf(evaluate(value), value.hierarchical())));
            return paths;
        }

        private boolean passes(String dimension, GroundedValue wanted) {
            boolean hierarchical = rule.facet(dimension).stream().anyMatch(IndexConfiguration.Value::hierarchical);
            List<List<String>> chosen = pathsOf(Values.items(wanted), hierarchical);
            return chosen.isEmpty()
                    || facet(dimension).stream()
                            .anyMatch(path -> chosen.stream().anyMatch(start -> startsWith(path, start)));
        }

        /** Returns the characters of the node's string value that have matched. */
        BitSet matchedCharacters() {
            TextMatcher matcher = test.matcher();
            Set<Selection> ofText = Collections.newSetFromMap(new IdentityHashMap<>());
            matcher.selection().soughtPhrases().forEach(ofText::add);
            List<Span> spans = ofText.isEmpty()
                    ? null
                    : matcher.match(matcher.scan(configuration.tokensOf(node, rule)), this::textOf);
            return Marks.charactersOf(
                    spans == null
                            ? List.of()
                            : spans.stream()
                                    .filter(span -> ofText.contains(span.phrase()))
                                    .toList());
        }

        /** Returns the characters of one of a field's values that have matched. */
        BitSet matchedCharacters(String field, String value) {
            TextMatcher matcher = test.matcher();
            SearchedText text =
                    matcher.scan(Tokens.of(new AnalyzedText(configuration.analyzerOf(rule, field)).read(value)));
            return Marks.charactersOf(matcher.selection()
                    .flatten()
                    .filter(part -> part instanceof Selection.InField named
                            && named.field().equals(field))
                    .flatMap(part -> part.parts().get(0).soughtPhrases())
                    .flatMap(phrase -> text.find((Selection.Phrase) phrase).stream())
                    .toList());
        }
    }

    static boolean startsWith(List<String> path, List<String> start) {
        return path.size() >= start.size() && path.subList(0, start.size()).equals(start);
    }

    /** The steps of a hierarchical facet are one sequence, or each member of an array. */
    private static List<List<String>> pathsOf(List<Item> items, boolean hierarchical) {
        if (!items.isEmpty() && items.get(0) instanceof ArrayItem) {
            List<List<String>> paths = new ArrayList<>();
            items.forEach(array -> ((ArrayItem) array)
                    .members()
                    .forEach(member -> paths.addAll(pathsOf(Values.items(member), hierarchical))));
            return paths;
        }
        List<String> steps = items.stream()
                .map(Item::getStringValue)
                .filter(step -> !step.isEmpty())
                .toList();
        return !hierarchical ? Values.each(steps, List::of) : steps.isEmpty() ? List.of() : List.of(steps);
    }

    /** A query for fields alone does not read the text. */
    private static final class LazyText implements SearchedText {
        private final Supplier<SearchedText> reader;
        private @Nullable SearchedText text;

        LazyText(Supplier<SearchedText> reader) {
            this.reader = reader;
        }

        @Override
        public List<Span> find(Selection.Phrase phrase) {
            text = requireNonNullElseGet(text, reader);
            return text.find(phrase);
        }

        @Override
        public int length() {
            return text == null ? 0 : text.length();
        }
    }
}
