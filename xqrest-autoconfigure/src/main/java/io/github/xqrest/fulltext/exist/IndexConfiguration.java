package io.github.xqrest.fulltext.exist;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.paged.NodeNumbers;
import io.github.xqrest.engine.xml.NamePath;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.fulltext.Extents;
import io.github.xqrest.fulltext.TextView;
import io.github.xqrest.fulltext.Token;
import io.github.xqrest.fulltext.Tokens;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.StructuredQName;
import org.apache.lucene.analysis.Analyzer;
import org.jspecify.annotations.Nullable;
import org.springframework.util.DigestUtils;

/**
 * The {@code lucene} part of a stored {@code collection.xconf}. As a view it has the text of each configured element, read with that
 * element's analyzer. Fields and facets are expressions, which are evaluated for the nodes that a query meets.
 */
public final class IndexConfiguration implements TextView {
    /** The configuration for {@code /db/x} lies in {@code /db/system/config/db/x}. */
    public static final String FOLDER = "/db/system/config/";

    private final String folder;
    private final String id;
    private final Map<String, Analyzer> analyzers = new HashMap<>();
    private final Map<String, Analyzer> ofFields = new HashMap<>();
    private final List<Rule> rules = new ArrayList<>();
    private final List<Import> modules = new ArrayList<>();

    /** One {@code text} element. */
    public static final class Rule {
        private final NamePath pattern;
        private final String name;
        private final String analyzer;
        private final boolean indexed;
        private final double boost;
        private final List<AttributeBoost> attributeBoosts;
        private final Set<StructuredQName> inline;
        private final Set<StructuredQName> ignored;
        private final Map<String, List<Value>> fields;
        private final Map<String, List<Value>> facets;

        private Rule(NodeInfo text, NodeInfo lucene) {
            this.pattern = NamePath.parse(Nodes.attribute(text, "qname", Nodes.attribute(text, "match", "")), text);
            this.name = Nodes.attribute(text, "field", "");
            this.analyzer = Nodes.attribute(text, "analyzer", "");
            this.indexed = !Nodes.attribute(text, "index", "").matches("no|false");
            this.boost = Double.parseDouble(Nodes.attribute(text, "boost", "1"));
            this.attributeBoosts = AttributeBoost.allIn(text);
            this.inline = namesOf("inline", text, lucene);
            this.ignored = namesOf("ignore", text, lucene);
            this.fields = valuesOf(text, "field", "name");
            this.facets = valuesOf(text, "facet", "dimension");
        }

        private static Set<StructuredQName> namesOf(String kind, NodeInfo text, NodeInfo lucene) {
            return Stream.of(text, lucene)
                    .flatMap(parent -> Nodes.elements(parent, kind).stream())
                    .map(Rule::nameIn)
                    .collect(Collectors.toSet());
        }

        private static StructuredQName nameIn(NodeInfo element) {
            List<String> steps = NamePath.parse(Nodes.attribute(element, "qname", ""), element)
                    .steps();
            return StructuredQName.fromClarkName(steps.get(steps.size() - 1));
        }

        private static Map<String, List<Value>> valuesOf(NodeInfo text, String kind, String key) {
            return Nodes.elements(text, kind).stream()
                    .collect(Collectors.groupingBy(
                            element -> Nodes.attribute(element, key, ""),
                            Collectors.mapping(Value::of, Collectors.toList())));
        }

        /** Returns the field of the index that has the text. Rules with one name and one analyzer share it. */
        public String indexField() {
            return name + " " + analyzer;
        }

        /** The boosts of a node's attributes add up, and replace that of the rule. */
        public double boostOf(NodeInfo node) {
            return attributeBoosts.stream()
                    .filter(one -> one.holdsFor(node))
                    .mapToDouble(AttributeBoost::boost)
                    .reduce(Double::sum)
                    .orElse(boost);
        }

        public List<Value> field(String fieldName) {
            return fields.getOrDefault(fieldName, List.of());
        }

        public List<Value> facet(String dimension) {
            return facets.getOrDefault(dimension, List.of());
        }
    }

    /**
     * A field or facet.
     *
     * @param expression gives its values for the context node. It is null if the value is the node's text
     * @param namespaces the prefixes that the expression may use
     */
    public record Value(
            @Nullable String expression,
            @Nullable String condition,
            boolean hierarchical,
            Map<String, String> namespaces) {
        static Value of(NodeInfo element) {
            Map<String, String> namespaces = new TreeMap<>();
            element.getAllNamespaces()
                    .forEach(binding -> namespaces.put(
                            binding.getPrefix(), binding.getNamespaceUri().toString()));
            namespaces.remove("");
            return new Value(
                    Nodes.attribute(element, "expression"),
                    Nodes.attribute(element, "if"),
                    Nodes.attribute(element, "hierarchical", "").matches("yes|true"),
                    namespaces);
        }
    }

    /** A library module that the expressions may call. */
    public record Import(
            String prefix, String namespace, @Nullable String location) {}

    /** Raises an error that names the file if it has something that is not supported. */
    public IndexConfiguration(String uri, NodeInfo document, Xml xml) {
        this.folder = folderOf(uri);
        NodeInfo lucene = Nodes.first(Nodes.element(document), "index", "lucene");
        this.id = folder + " "
                + (lucene == null
                        ? ""
                        : DigestUtils.md5DigestAsHex(xml.serialize(lucene).getBytes(UTF_8)));
        try {
            if (lucene != null) {
                read(lucene);
            }
        } catch (IllegalArgumentException unsupported) {
            throw QueryException.of("exerr:ERROR", uri + " cannot be followed. " + unsupported.getMessage());
        }
    }

    /** Returns the folder that a configuration holds for, with a slash at its end. */
    public static String folderOf(String uri) {
        return uri.substring(FOLDER.length() - 1, uri.lastIndexOf('/') + 1);
    }

    private void read(NodeInfo lucene) {
        analyzers.put(
                "",
                Analyzers.standard(!Nodes.attribute(lucene, "diacritics", "").matches("no|false")));
        for (NodeInfo part : Nodes.elements(lucene)) {
            switch (part.getLocalPart()) {
                case "analyzer" -> analyzers.put(Nodes.attribute(part, "id", ""), Analyzers.of(part));
                case "text" -> rules.add(new Rule(part, lucene));
                case "module" ->
                    modules.add(new Import(
                            Nodes.attribute(part, "prefix", ""),
                            Nodes.attribute(part, "uri", ""),
                            Nodes.attribute(part, "at")));
                case "inline", "ignore" -> {}
                case "fieldType" -> {
                    if (Nodes.attribute(part, "analyzer") != null
                            || Nodes.attribute(part, "tokenized", "").matches("no|false")) {
                        throw new IllegalArgumentException(
                                "A fieldType cannot have an analyzer, or be untokenized. Name the analyzer on the text element.");
                    }
                }
                default ->
                    throw new IllegalArgumentException("The element " + part.getLocalPart() + " is not supported.");
            }
        }
        for (NodeInfo text : Nodes.elements(lucene, "text")) {
            Analyzer ofText = analyzer(Nodes.attribute(text, "analyzer", ""));
            for (NodeInfo field : Nodes.elements(text, "field")) {
                String own = Nodes.attribute(field, "analyzer");
                ofFields.putIfAbsent(Nodes.attribute(field, "name", ""), own == null ? ofText : analyzer(own));
            }
        }
    }

    private Analyzer analyzer(String name) {
        Analyzer analyzer = analyzers.get(name);
        if (analyzer == null) {
            throw new IllegalArgumentException("No analyzer has the id " + name + ".");
        }
        return analyzer;
    }

    public String folder() {
        return folder;
    }

    public List<Import> modules() {
        return modules;
    }

    /** Returns one rule for each field of the index. */
    public Collection<Rule> fields() {
        return rules.stream()
                .collect(Collectors.toMap(Rule::indexField, rule -> rule, (first, later) -> first, LinkedHashMap::new))
                .values();
    }

    /** Returns one rule for each field of the index that a query with this name searches. The name is empty for {@code ft:query}. */
    public List<Rule> fieldsNamed(String name) {
        return fields().stream().filter(rule -> rule.name.equals(name)).toList();
    }

    /** Returns the first rule of that name for the node, or null if the node is not indexed. */
    public @Nullable Rule ruleFor(NodeInfo node, String name) {
        for (Rule rule : rules) {
            if (rule.name.equals(name) && rule.pattern.leadsTo(node)) {
                return rule;
            }
        }
        return null;
    }

    /** @param field the name of a field, or empty for the text */
    public Analyzer analyzerOf(Rule rule, String field) {
        return ofFields.getOrDefault(field, analyzer(rule.analyzer));
    }

    public String textOf(NodeInfo node, Rule rule) {
        return AnalyzedText.textOf(node, rule.inline, rule.ignored, new HashMap<>());
    }

    public Tokens tokensOf(NodeInfo node, Rule rule) {
        return Tokens.of(
                rule.indexed
                        ? new AnalyzedText(analyzer(rule.analyzer)).read(node, 0, rule.inline, rule.ignored)
                        : List.of());
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public boolean covers(String uri) {
        return uri.startsWith(folder);
    }

    @Override
    public Map<String, Tokens> read(GroundedValue document, Extents extents) {
        return document instanceof NodeInfo tree
                ? fields().stream().collect(Collectors.toMap(Rule::indexField, rule -> new FieldTokens(tree, rule)))
                : Map.of();
    }

    @Override
    public String key(String word) {
        return word;
    }

    /** The tokens of all elements of a document that share a field of the index. Each token has the number of its element. */
    private final class FieldTokens implements Tokens {
        private final SequenceIterator nodes;
        private final Rule field;
        private final AnalyzedText text;
        private int next;

        FieldTokens(NodeInfo document, Rule field) {
            this.nodes = document.iterateDescendantOrSelfAxis(null);
            this.field = field;
            this.text = new AnalyzedText(analyzer(field.analyzer));
        }

        @Override
        public @Nullable List<Token> next() {
            while (nodes.next() instanceof NodeInfo node) {
                int number = next++;
                if (Nodes.isElement(node)) {
                    next += NodeNumbers.attributeCount(node);
                    Rule rule = ruleFor(node, field.name);
                    if (rule != null && rule.indexed && rule.analyzer.equals(field.analyzer)) {
                        return text.read(node, number, rule.inline, rule.ignored);
                    }
                }
            }
            return null;
        }
    }
}
