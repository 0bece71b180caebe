package io.github.xqrest.search;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** A search {@code options} element. An unsupported option gives a warning, or an error if the option would restrict the results. */
public final class SearchOptions {
    private static final Set<String> KNOWN = Set.of(
            "page-length",
            "term",
            "constraint",
            "transform-results",
            "sort-order",
            "operator",
            "return-results",
            "return-query",
            "return-facets",
            "return-metrics",
            "return-qtext",
            "additional-query",
            "search-option",
            "default-suggestion-source",
            "suggestion-source",
            "searchable-expression",
            "fragment-scope",
            "values",
            "tuples",
            "annotation");

    private final @Nullable NodeInfo root;
    private final Map<String, Constraint> constraints = new LinkedHashMap<>();
    private final Map<String, Map<String, List<Search.Order>>> operators = new HashMap<>();
    private final Set<String> ignored = new HashSet<>();
    private final List<Search.Order> order;
    private final Query restriction;
    private final int pageLength;
    private final @Nullable Constraint defaultConstraint;
    private final List<String> termOptions;
    private final @Nullable SearchableExpression searchable;

    /** Throws IllegalArgumentException for an invalid option, and for an unsupported option that cannot be ignored. */
    public SearchOptions(@Nullable NodeInfo root, Consumer<String> warning) {
        this.root = root;
        Consumer<String> unsupported = warning.andThen(ignored::add);
        if (!requireNonNullElse(Nodes.text(root, "fragment-scope"), "documents").equals("documents")) {
            throw new IllegalArgumentException(
                    "Documents have no properties here, so the fragment-scope has to be documents.");
        }
        Nodes.elements(root).stream()
                .map(NodeInfo::getLocalPart)
                .filter(name -> !KNOWN.contains(name))
                .distinct()
                .forEach(unsupported);
        this.termOptions = CtsWords.termOptions(Nodes.first(root, "term"), unsupported);
        NodeInfo expression = Nodes.first(root, "searchable-expression");
        this.searchable = expression == null ? null : SearchableExpression.of(expression);
        if (!Set.of("snippet", "raw", "empty-snippet").contains(snippetFormat())) {
            unsupported.accept("transform-results " + snippetFormat());
        }
        Nodes.elements(root, "constraint").stream()
                .map(declaration -> Constraint.of(declaration, unsupported))
                .forEach(constraint -> constraints.put(constraint.name(), constraint));
        for (NodeInfo operator : Nodes.elements(root, "operator")) {
            for (NodeInfo state : Nodes.elements(operator, "state")) {
                if (Nodes.first(state, "additional-query") != null) {
                    throw new IllegalArgumentException(
                            "An additional-query within an operator's state is not supported.");
                }
                operators
                        .computeIfAbsent(Nodes.attribute(operator, "name", ""), name -> new HashMap<>())
                        .put(Nodes.attribute(state, "name", ""), orders(state, unsupported));
            }
        }
        this.defaultConstraint = defaultIn(Nodes.first(root, "term", "default"), constraints);
        this.order = orders(root, unsupported);
        this.restriction = new Query.And(Nodes.elements(root, "additional-query").stream()
                .map(SearchOptions::additional)
                .toList());
        this.pageLength = number(root, "page-length", 10);
    }

    private static @Nullable Constraint defaultIn(@Nullable NodeInfo option, Map<String, Constraint> named) {
        if (option == null) {
            return null;
        }
        String reference = Nodes.attribute(option, "ref");
        Constraint constraint = reference == null ? Constraint.of(option, part -> {}) : named.get(reference);
        if (constraint == null || constraint.kind() == Constraint.Kind.UNSUPPORTED) {
            throw new IllegalArgumentException(
                    "The option term/default has no constraint that is supported, and without it a search would find too much.");
        }
        return constraint;
    }

    /**
     * Returns these options with those that a client has sent. One of the client's replaces one of the same name, except that every
     * {@code additional-query} holds. Throws IllegalArgumentException for an option that is not supported, or that would run code.
     */
    public SearchOptions withSent(NodeInfo sent, Xml xml) {
        if (Nodes.first(sent, "searchable-expression") != null
                || Nodes.elements(sent, "transform-results").stream()
                        .anyMatch(option -> Nodes.attribute(option, "ns") != null)) {
            throw new IllegalArgumentException(
                    "A request cannot bring a searchable-expression or a snippet function, because they are code. Put them into an options file.");
        }
        Function<NodeInfo, String> key = option ->
                option.getLocalPart() + " " + Nodes.attribute(option, "name") + " " + Nodes.attribute(option, "ref");
        Set<String> replaced = Set.copyOf(Values.each(Nodes.elements(sent), key));
        TreeBuilder merged = xml.tree().start(Namespaces.SEARCH, "options");
        Nodes.elements(root).stream()
                .filter(own -> own.getLocalPart().equals("additional-query") || !replaced.contains(key.apply(own)))
                .forEach(merged::copy);
        Nodes.elements(sent).forEach(merged::copy);
        return new SearchOptions(merged.end().element(), option -> {
            if (!ignored.contains(option)) {
                throw new IllegalArgumentException("The search option " + option + " is not supported.");
            }
        });
    }

    /** Returns null for the options that hold if there are none. */
    public @Nullable NodeInfo element() {
        return root;
    }

    /** Returns the constraint for terms that name none, or null if such terms are words anywhere. */
    @Nullable
    Constraint defaultConstraint() {
        return defaultConstraint;
    }

    private static Query additional(NodeInfo option) {
        if (Nodes.elements(option).isEmpty() && !option.getStringValue().isBlank()) {
            throw new IllegalArgumentException("An additional-query must hold a serialized cts query.");
        }
        return new Query.And(
                Nodes.elements(option).stream().map(CtsQueries::read).toList());
    }

    private static List<Search.Order> orders(@Nullable NodeInfo parent, Consumer<String> unsupported) {
        List<Search.Order> orders = new ArrayList<>();
        for (NodeInfo order : Nodes.elements(parent, "sort-order")) {
            String field = Constraint.fieldOf(order);
            if (field == null && Nodes.first(order, "score") == null) {
                unsupported.accept("sort-order by anything but score or an element");
            } else {
                String type = Nodes.attribute(order, "type");
                boolean descending = Nodes.attribute(order, "direction", field == null ? "descending" : "ascending")
                        .equals("descending");
                if (field != null && type == null) {
                    // MarkLogic knows the type from its index. Here numbers are sorted as numbers, and other values as
                    // text.
                    orders.add(new Search.Order(field, true, descending));
                }
                orders.add(new Search.Order(field, type != null && Constraint.isNumeric(type), descending));
            }
        }
        return orders.isEmpty() ? List.of(Search.Order.RELEVANCE) : orders;
    }

    static int number(@Nullable NodeInfo parent, String name, int fallback) {
        String text = Nodes.text(parent, name);
        if (text != null && !text.matches("\\d{1,9}")) {
            throw new IllegalArgumentException("The option " + name + " must be a number, not '" + text + "'.");
        }
        return text == null ? fallback : Integer.parseInt(text);
    }

    Map<String, Constraint> constraints() {
        return constraints;
    }

    /** Returns the sort order of each state of an operator, or null if there is no such operator. */
    @Nullable
    Map<String, List<Search.Order>> operator(String name) {
        return operators.get(name);
    }

    List<Search.Order> order() {
        return order;
    }

    List<String> termOptions() {
        return termOptions;
    }

    /** Returns null if the results are documents. */
    public @Nullable SearchableExpression searchable() {
        return searchable;
    }

    public Query restriction() {
        return restriction;
    }

    public int pageLength() {
        return pageLength;
    }

    boolean emptyFindsNothing() {
        return "no-results".equals(Nodes.attribute(Nodes.first(root, "term", "empty"), "apply"));
    }

    boolean returns(String part, boolean fallback) {
        String text = Nodes.text(root, "return-" + part);
        return text == null ? fallback : text.equals("true") || text.equals("1");
    }

    String snippetFormat() {
        return Nodes.attribute(snippetSettings(), "apply", "snippet");
    }

    @Nullable
    NodeInfo snippetSettings() {
        return Nodes.first(root, "transform-results");
    }

    /** Returns the source of suggestions for a constraint, or for a bare word if the name is empty. Returns null if there is no source. */
    @Nullable
    Constraint suggestionSource(String name) {
        NodeInfo source = name.isEmpty()
                ? Nodes.first(root, "default-suggestion-source")
                : Nodes.elements(root, "suggestion-source").stream()
                        .filter(one -> name.equals(Nodes.attribute(one, "ref")))
                        .findFirst()
                        .orElse(null);
        if (source == null || Nodes.elements(source).isEmpty()) {
            // An empty suggestion-source turns off the suggestions for its constraint.
            return source != null && !name.isEmpty() ? null : constraints.get(Nodes.attribute(source, "ref", name));
        }
        return Constraint.of(source, unsupported -> {
            throw new IllegalArgumentException(
                    "Suggestions come from a range, a collection, the words of an element or the word-lexicon, not from "
                            + Nodes.elements(source).get(0).getLocalPart() + ".");
        });
    }

    /** Returns the fields that have to be indexed. */
    public Stream<String> fields() {
        Stream<Search.Order> orders = Stream.concat(
                order.stream(),
                operators.values().stream()
                        .flatMap(states -> states.values().stream())
                        .flatMap(List::stream));
        return Stream.concat(
                orders.map(Search.Order::field).filter(Objects::nonNull),
                constraints.values().stream()
                        .filter(constraint -> constraint.kind() == Constraint.Kind.VALUE
                                || constraint.kind() == Constraint.Kind.RANGE
                                || (constraint.kind() == Constraint.Kind.WORD
                                        && constraint.field().contains("@{")))
                        .map(Constraint::field));
    }
}
