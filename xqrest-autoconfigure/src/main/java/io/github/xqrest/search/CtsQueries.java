package io.github.xqrest.search;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.Filter;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.FieldValue;
import io.github.xqrest.store.Query;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.ObjectValue;
import org.jspecify.annotations.Nullable;

/** Reads cts queries. A cts query is represented by its XML form, so it can be built by a function, written by hand or put into options. */
public final class CtsQueries {
    static final Map<String, Query.Operator> OPERATORS = Map.of(
            "=", Query.Operator.EQ,
            "!=", Query.Operator.NE,
            "<", Query.Operator.LT,
            "<=", Query.Operator.LE,
            ">", Query.Operator.GT,
            ">=", Query.Operator.GE);

    private CtsQueries() {}

    /** Reads a sequence of queries as their disjunction. A string stands for a word query. */
    public static Query of(GroundedValue queries) {
        List<Query> parts = Values.items(queries).stream()
                .map(item -> item instanceof ObjectValue<?> wrapped && wrapped.getObject() instanceof Query query
                        ? query
                        : Nodes.element(item) != null
                                ? read(requireNonNull(Nodes.element(item)))
                                : new Query.Text(CtsWords.phrase(Values.text(item), List.of())))
                .toList();
        return anyOf(parts);
    }

    /** Throws IllegalArgumentException for an unsupported query or option. */
    static Query read(NodeInfo query) {
        for (String option : options(query)) {
            if (!isSupported(option, query)) {
                throw new IllegalArgumentException(
                        "The option " + option + " of cts:" + query.getLocalPart()
                                + " is not supported. Words ignore punctuation and white space, and ranges compare text by code points. A value query can be \"exact\".");
            }
        }
        return switch (query.getLocalPart()) {
            case "and-query" ->
                options(query).contains("ordered")
                        ? new Query.Text(wordsOf(query, query).filtered(new Filter.Ordered()))
                        : new Query.And(subqueries(query));
            case "near-query" -> near(query);
            case "not-in-query" ->
                new Query.Text(new Selection.MildNot(
                        wordsOf(Nodes.first(query, "positive"), query),
                        wordsOf(Nodes.first(query, "negative"), query)));
            case "or-query" -> new Query.Or(subqueries(query));
            case "not-query" -> new Query.Not(new Query.Or(subqueries(query)));
            case "and-not-query" ->
                Query.and(
                        new Query.And(subqueries(Nodes.first(query, "positive"))),
                        new Query.Not(new Query.Or(subqueries(Nodes.first(query, "negative")))));
            case "true-query" -> Query.ALL;
            case "false-query" -> Query.NONE;
            case "word-query" -> any(query, "text", text -> new Query.Text(words(text, query)));
            case "collection-query" -> any(query, "uri", Query.InCollection::new);
            case "document-query" -> any(query, "uri", Query.HasUri::new);
            case "directory-query" -> directory(query);
            case "element-word-query", "element-attribute-word-query", "json-property-word-query" ->
                inFields(query, field -> any(query, "text", text -> CtsWords.in(field, words(text, query))));
            case "element-value-query", "element-attribute-value-query", "json-property-value-query" ->
                inFields(query, field -> any(query, "text", text -> value(field, text, query)));
            case "element-range-query",
                    "element-attribute-range-query",
                    "json-property-range-query",
                    "path-range-query" -> inFields(query, field -> range(field, query));
            case "element-query", "json-property-scope-query" ->
                inFields(query, field -> within(field, anyOf(subqueries(query))));
            default -> throw new IllegalArgumentException("The query " + query.getDisplayName() + " is not supported.");
        };
    }

    private static List<Query> subqueries(@Nullable NodeInfo parent) {
        return Nodes.elements(parent).stream()
                .filter(child ->
                        !Set.of("option", "annotation", "element", "property").contains(child.getLocalPart()))
                .map(CtsQueries::read)
                .toList();
    }

    private static Query any(NodeInfo query, String child, Function<String, Query> each) {
        return anyOf(Values.each(Nodes.elements(query, child), element -> each.apply(element.getStringValue())));
    }

    private static Query anyOf(List<Query> parts) {
        return parts.size() == 1 ? parts.get(0) : new Query.Or(parts);
    }

    private static List<String> options(NodeInfo query) {
        return Values.each(
                Nodes.elements(query, "option"),
                option -> option.getStringValue().strip());
    }

    private static boolean isSupported(String option, NodeInfo query) {
        boolean ofValue = query.getLocalPart().endsWith("value-query");
        if (option.startsWith("collation=")) {
            return option.endsWith("/collation/codepoint")
                    || (option.matches(".*/collation/?")
                            && Nodes.attribute(query, "operator", "").endsWith("=")
                            && !Nodes.attribute(query, "operator", "").matches("[<>]="));
        }
        return (CtsWords.isOption(option)
                        && (query.getLocalPart().endsWith("word-query") || !option.contains("-occurs"))
                        && (!query.getLocalPart().endsWith("range-query") || !option.matches(".*-sensitive|stemmed")))
                || option.matches("(un)?cached|unordered")
                || (option.equals("ordered") && query.getLocalPart().matches("(and|near)-query"))
                || (option.matches("minimum-distance=\\d{1,9}")
                        && query.getLocalPart().equals("near-query"))
                || (ofValue
                        && option.equals("punctuation-sensitive")
                        && Nodes.elements(query, "text").stream()
                                .allMatch(text -> text.getStringValue().matches("(?s).*\\p{Punct}.*")))
                || (ofValue && (option.equals("exact") || (isExact(options(query)) && option.endsWith("-sensitive"))));
    }

    private static boolean isExact(List<String> options) {
        return options.contains("exact")
                || options.containsAll(List.of(
                        "case-sensitive", "diacritic-sensitive", "punctuation-sensitive", "whitespace-sensitive"));
    }

    private static double weight(NodeInfo query) {
        Double weight = FieldValue.number(Nodes.attribute(query, "weight", "1"));
        if (weight == null) {
            throw new IllegalArgumentException("The weight of a query is a number.");
        }
        return weight;
    }

    private static Selection words(String text, NodeInfo query) {
        return CtsWords.phrase(text, options(query)).weighted(weight(query));
    }

    private static Query value(String field, String text, NodeInfo query) {
        List<String> options = options(query);
        boolean wildcarded = options.contains("wildcarded") && text.matches("(?s).*[*?].*");
        if (wildcarded && text.equals("*")) {
            return new Query.InField(field, Query.Between.ANY_VALUE);
        }
        if (isExact(options) && !wildcarded) {
            return new Query.InField(field, new Query.Compare(Query.Operator.EQ, text.strip()));
        }
        Query folded = new Query.InField(
                field,
                new Query.HasWordsOnly(
                        options.contains("punctuation-insensitive") ? String.join(" ", Words.of(text)) : text));
        if (!CtsWords.areSpecial(text, options) || !CtsWords.hasWords(text, options)) {
            return folded;
        }
        List<String> settled = wildcarded
                ? options
                : Stream.concat(options.stream(), Stream.of("unwildcarded")).toList();
        Query whole = CtsWords.in(field, CtsWords.phrase(text, settled).filtered(Filter.Anchor.ENTIRE));
        return wildcarded || options.contains("stemmed") ? whole : Query.and(folded, whole);
    }

    /** Returns the subqueries of an element as a selection. Only words have positions. */
    private static Selection wordsOf(@Nullable NodeInfo parent, NodeInfo query) {
        return Selection.all(Values.each(subqueries(parent), part -> {
            Selection words = part.equals(Query.NONE) ? Selection.NONE : part.asSelection();
            if (words == null) {
                throw new IllegalArgumentException(
                        "cts:" + query.getLocalPart()
                                + " takes only word queries, and combinations of them. To limit it to an element, put it into cts:element-query.");
            }
            return words;
        }));
    }

    private static Query near(NodeInfo query) {
        Double distance = FieldValue.number(Nodes.attribute(query, "distance", "10"));
        if (distance == null) {
            throw new IllegalArgumentException("The distance of cts:near-query is a number.");
        }
        List<String> options = options(query);
        Selection all = wordsOf(query, query);
        Filter near = new Filter.Near(
                Long.parseLong(requireNonNullElse(CtsOptions.setting(options, "minimum-distance"), "0")),
                Math.min(Filter.UNBOUNDED, Math.max(0, Math.round(distance))));
        return new Query.Text((options.contains("ordered") ? all.filtered(new Filter.Ordered()) : all)
                .filtered(near)
                .weighted(weight(query)));
    }

    private static Query range(String field, NodeInfo query) {
        String written = Nodes.attribute(query, "operator", "");
        Query.Operator operator = OPERATORS.get(written);
        if (operator == null) {
            throw new IllegalArgumentException(
                    "The operator of a range query is <, <=, >, >=, = or !=, not '" + written + "'.");
        }
        return anyOf(Values.each(Nodes.elements(query, "value"), value -> {
            String type = Objects.requireNonNullElse(
                    value.getAttributeValue(NamespaceUri.SCHEMA_INSTANCE, "type"), "xs:string");
            String text = value.getStringValue();
            if (type.matches("xs:(time|.*[dD]uration)")) {
                throw new IllegalArgumentException("A range query cannot compare values of " + type + ".");
            }
            // The text of a node is compared as what it looks like.
            boolean isOpen = type.equals("xs:untypedAtomic") && !written.matches("!?=");
            boolean isNumber = Constraint.isNumeric(type) || (isOpen && FieldValue.number(text) != null);
            boolean isMoment =
                    type.matches("xs:date(Time)?") || (isOpen && !isNumber && FieldValue.moment(text) != null);
            Object bound = isMoment ? FieldValue.moment(text) : isNumber ? Constraint.number(text, type) : text;
            if (bound == null) {
                throw new IllegalArgumentException(
                        "A range query cannot compare with the " + type + " '" + text + "'.");
            }
            return new Query.InField(
                    isMoment ? FieldValue.momentsOf(field) : field, new Query.Compare(operator, bound));
        }));
    }

    /** Restricts a query to an element, if possible in a form that the indexes can answer alone. */
    private static Query within(String element, Query part) {
        if (part.equals(Query.ALL)) {
            return new Query.InField(element, Query.Between.ANY_VALUE);
        }
        Selection words = part.asSelection();
        if (words != null) {
            return new Query.Text(words, element);
        }
        if (part instanceof Query.InField field && field.name().startsWith(element + "@")) {
            return part;
        }
        return part instanceof Query.Or any
                ? new Query.Or(Values.each(any.parts(), one -> within(element, one)))
                : new Query.InElement(element, part);
    }

    /** Throws IllegalArgumentException unless the depth is empty, 1 or infinity. */
    public static boolean isDeep(String depth) {
        if (!depth.matches("|1|infinity")) {
            throw new IllegalArgumentException("The depth of a directory is 1 or infinity, not '" + depth + "'.");
        }
        return depth.equals("infinity");
    }

    private static Query directory(NodeInfo query) {
        boolean deep = isDeep(Nodes.attribute(query, "depth", ""));
        return any(query, "uri", uri -> new Query.InDirectory(uri.strip().replaceFirst("/?$", "/"), deep));
    }

    private static Query inFields(NodeInfo query, Function<String, Query> each) {
        return anyOf(Values.each(fieldsOf(query), each));
    }

    /** Returns the store's names for the elements, attributes or JSON properties in a query or an index reference. */
    public static List<String> fieldsOf(NodeInfo query) {
        if (query.getLocalPart().startsWith("path-")) {
            return Values.each(Nodes.elements(query, "path-expression"), Constraint::pathOf);
        }
        List<String> elements = Stream.concat(
                        Nodes.elements(query, "element").stream().map(CtsQueries::fieldOf),
                        Nodes.elements(query, "property").stream().map(key -> "{}" + key.getStringValue()))
                .toList();
        return !query.getLocalPart().startsWith("element-attribute")
                ? elements
                : elements.stream()
                        .flatMap(element -> Nodes.elements(query, "attribute").stream()
                                .map(attribute -> element + "@" + fieldOf(attribute)))
                        .toList();
    }

    private static String fieldOf(NodeInfo element) {
        String name = element.getStringValue().strip();
        if (name.startsWith("{")) {
            return name;
        }
        int colon = name.indexOf(':');
        return "{" + (colon < 0 ? "" : element.getAllNamespaces().getURIForPrefix(name.substring(0, colon), false))
                + "}" + name.substring(colon + 1);
    }
}
