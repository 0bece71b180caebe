package io.github.xqrest.search;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.NamePath;
import io.github.xqrest.store.FieldValue;
import io.github.xqrest.store.Query;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * What {@code name:value} means in a query.
 *
 * @param field the element or attribute; for a collection constraint, the prefix of the collections' names
 * @param facetOptions such as {@code limit=10}
 */
record Constraint(
        String name,
        Kind kind,
        String field,
        String type,
        boolean facet,
        List<Bucket> buckets,
        List<String> facetOptions,
        List<String> termOptions) {
    /** The type of a value that is compared as a number if it looks like one. */
    static final String UNTYPED = "xs:untypedAtomic";

    enum Kind {
        WORD,
        VALUE,
        RANGE,
        COLLECTION,
        /** All words of the documents, as a source of suggestions. */
        WORD_LEXICON,
        UNSUPPORTED
    }

    record Bucket(
            String name,
            String label,
            @Nullable String from,
            @Nullable String below) {}

    static Constraint of(NodeInfo declaration, Consumer<String> unsupported) {
        String name = Nodes.attribute(declaration, "name", "");
        NodeInfo body = Nodes.elements(declaration).stream()
                .filter(child -> !Set.of("annotation", "name").contains(child.getLocalPart()))
                .findFirst()
                .orElse(declaration);
        // The words within an element are all that these two can be asked for in query text.
        String written = body.getLocalPart().matches("element-query|container") ? "word" : body.getLocalPart();
        Kind kind = Arrays.stream(Kind.values())
                .filter(known -> known.name().replace('_', '-').equalsIgnoreCase(written))
                .findFirst()
                .orElse(Kind.UNSUPPORTED);
        String field = kind == Kind.COLLECTION || kind == Kind.WORD_LEXICON
                ? Nodes.attribute(body, "prefix", "")
                : fieldOf(body);
        if (kind == Kind.UNSUPPORTED
                || field == null
                || (kind != Kind.RANGE && kind != Kind.COLLECTION && NamePath.isPath(field))) {
            unsupported.accept("constraint " + name + " (" + body.getLocalPart() + ")");
            return new Constraint(name, Kind.UNSUPPORTED, "", "", false, List.of(), List.of(), List.of());
        }
        if (Nodes.first(body, "computed-bucket") != null) {
            unsupported.accept("computed-bucket of " + name);
        }
        List<Bucket> buckets = Nodes.elements(body, "bucket").stream()
                .map(bucket -> new Bucket(
                        Nodes.attribute(bucket, "name", ""),
                        Nodes.attribute(bucket, "label", bucket.getStringValue().strip()),
                        Nodes.attribute(bucket, "ge"),
                        Nodes.attribute(bucket, "lt")))
                .toList();
        boolean facet = (kind == Kind.RANGE || kind == Kind.COLLECTION)
                && !Set.of("false", "0").contains(Nodes.attribute(body, "facet", "true"));
        List<String> facetOptions = Values.each(
                Nodes.elements(body, "facet-option"),
                option -> option.getStringValue().strip());
        return new Constraint(
                name,
                kind,
                field,
                Nodes.attribute(body, "type", UNTYPED),
                facet,
                buckets,
                facetOptions,
                kind == Kind.WORD ? CtsWords.termOptions(body, unsupported) : List.of());
    }

    /** Returns the store's name for the element, attribute or JSON property that an option names, or null if it names none. */
    static @Nullable String fieldOf(NodeInfo option) {
        NodeInfo path = Nodes.first(option, "path-index");
        if (path != null) {
            return isMoreThanNames(path.getStringValue()) ? null : pathOf(path);
        }
        NodeInfo element = option.getLocalPart().equals("element-query") ? option : Nodes.first(option, "element");
        NodeInfo attribute = Nodes.first(option, "attribute");
        String property = Nodes.text(option, "json-property");
        Function<NodeInfo, String> name =
                named -> "{" + Nodes.attribute(named, "ns", "") + "}" + Nodes.attribute(named, "name", "");
        return element != null
                ? name.apply(element) + (attribute == null ? "" : "@" + name.apply(attribute))
                : property == null ? null : "{}" + property;
    }

    /** Whether a path has a predicate, a call or a union, and so cannot be a field. */
    static boolean isMoreThanNames(String path) {
        return path.matches("(?s).*[\\[(|].*");
    }

    static boolean isNumeric(String type) {
        return type.matches("xs:(int|integer|long|short|decimal|double|float|unsigned\\w+|\\w+Integer)");
    }

    /** Returns the bound for a {@link Query.Compare}, or null if the text is not a number. Only floating-point types round the bound. */
    static @Nullable Number number(String text, String type) {
        Double rounded = FieldValue.number(text);
        return rounded == null || type.matches("xs:(double|float)") ? rounded : new BigDecimal(text);
    }

    /** Throws IllegalArgumentException if the value does not suit this constraint. */
    Query query(Query.Operator operator, String value) {
        if (kind == Kind.UNSUPPORTED
                || kind == Kind.WORD_LEXICON
                || (kind != Kind.RANGE && operator != Query.Operator.EQ)) {
            throw new IllegalArgumentException(
                    kind == Kind.UNSUPPORTED
                            ? "The constraint " + name + " is of a kind that is not supported."
                            : "Only a range constraint can be compared with " + operator + ".");
        }
        return switch (kind) {
            case VALUE -> new Query.InField(field, new Query.HasWordsOnly(value));
            case COLLECTION -> new Query.InCollection(field + value);
            default ->
                buckets.stream()
                        .filter(bucket -> operator == Query.Operator.EQ && bucket.name.equals(value))
                        .findFirst()
                        .map(this::query)
                        .orElseGet(() -> new Query.InField(field, compare(operator, value)));
        };
    }

    Query query(Bucket bucket) {
        List<Query.Compare> bounds = new ArrayList<>();
        if (bucket.from != null) {
            bounds.add(compare(Query.Operator.GE, bucket.from));
        }
        if (bucket.below != null) {
            bounds.add(compare(Query.Operator.LT, bucket.below));
        }
        return new Query.InField(field, new Query.Between(bounds));
    }

    private Query.Compare compare(Query.Operator operator, String value) {
        boolean looksNumeric = type.equals(UNTYPED)
                && operator != Query.Operator.EQ
                && operator != Query.Operator.NE
                && FieldValue.number(value) != null;
        Object bound = isNumeric(type) || looksNumeric ? number(value, type) : value;
        if (bound == null) {
            throw new IllegalArgumentException("The constraint " + name + " takes a number, not '" + value + "'.");
        }
        return new Query.Compare(operator, bound);
    }

    /** Returns the field for the path in an element, which declares the path's prefixes. */
    static String pathOf(NodeInfo element) {
        return NamePath.parse(element.getStringValue(), element).asField();
    }
}
