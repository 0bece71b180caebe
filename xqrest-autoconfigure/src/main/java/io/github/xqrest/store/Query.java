package io.github.xqrest.store;

import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.MatchOptions;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.Word;
import io.github.xqrest.fulltext.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A structured query for documents. */
public sealed interface Query {
    Query ALL = new And(List.of());
    Query NONE = new Or(List.of());

    /**
     * A full-text query.
     *
     * @param within {@link #DOCUMENT}, {@link #ANY_NODE}, or the name of an element or JSON property of which one must match
     */
    record Text(Selection selection, String within) implements Query {
        public static final String DOCUMENT = "";

        /** Finds at least the documents in which some node matches, and gives no score. */
        public static final String ANY_NODE = "*";

        public Text(Selection selection) {
            this(selection, DOCUMENT);
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.visit(this);
        }
    }

    record And(List<Query> parts) implements Query {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.visit(this);
        }
    }

    record Or(List<Query> parts) implements Query {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.visit(this);
        }
    }

    record Not(Query part) implements Query {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.visit(this);
        }
    }

    record InCollection(String name) implements Query {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.visit(this);
        }
    }

    /**
     * @param prefix ends with a slash
     * @param deep whether folders within it count too
     */
    record InDirectory(String prefix, boolean deep) implements Query {
        public InDirectory(String prefix) {
            this(prefix, true);
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.visit(this);
        }
    }

    record HasUri(String uri) implements Query {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.visit(this);
        }
    }

    record IsXml() implements Query {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.visit(this);
        }
    }

    /** @param name {@code {namespace}element}, or {@code {namespace}element@{namespace}attribute}; a JSON key is an element */
    record InField(String name, Test test) implements Query {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.visit(this);
        }
    }

    /** The part must match within one element of the name. The indexes can only {@linkplain #loosened narrow} such a search. */
    record InElement(String name, Query part) implements Query {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.visit(this);
        }
    }

    /** Code that decides which documents match implements this, so that it cannot overlook a new kind of query. */
    interface Visitor<R> {
        R visit(Text query);

        R visit(And query);

        R visit(Or query);

        R visit(Not query);

        R visit(InCollection query);

        R visit(InDirectory query);

        R visit(HasUri query);

        R visit(IsXml query);

        R visit(InField query);

        R visit(InElement query);
    }

    <R> R accept(Visitor<R> visitor);

    sealed interface Test {
        /** Returns a test that needs only the indexed prefix of a value, and passes every value that this test passes. */
        default Test loosened() {
            return this;
        }
    }

    /** A full-text query on the value of an attribute. The words of attributes are in the index of values, and not in that of words. */
    record Contains(Selection selection) implements Test {
        /** Returns the folded words if the selection is one phrase without options, or else null. */
        public @Nullable List<String> plainWords() {
            Selection plain = selection instanceof Selection.Weighted weighted ? weighted.part() : selection;
            return plain instanceof Selection.Phrase phrase
                            && phrase.words().stream()
                                    .allMatch(word -> word instanceof Word.Typed typed
                                            && typed.options().equals(MatchOptions.DEFAULT))
                    ? Values.each(phrase.words(), word -> Words.fold(((Word.Typed) word).text()))
                    : null;
        }

        @Override
        public Test loosened() {
            return plainWords() == null ? Between.ANY_VALUE : this;
        }
    }

    /** @param text as it was given. If it has ASCII punctuation, the value must have the same. */
    record HasWordsOnly(List<String> words, String text) implements Test {
        /** Matches any character but ASCII punctuation, alike in Java, H2 and PostgreSQL. */
        private static final String OTHER = "[^!-/:-@\\[-`{-~]";

        /** With its white space, a value may be much longer than the text that matches it. */
        private static final int LONGEST_INDEXED = 100;

        public HasWordsOnly(String text) {
            this(Words.of(text), text);
        }

        @Override
        public Test loosened() {
            return text.length() > LONGEST_INDEXED && punctuation() != null ? new HasWordsOnly(words, "") : this;
        }

        /** Returns a regular expression for the whole value, or null if punctuation does not count. */
        public @Nullable String punctuation() {
            String marks = text.replaceAll(OTHER, "");
            return marks.isEmpty()
                    ? null
                    : marks.chars()
                            .mapToObj(mark -> "\\" + (char) mark + OTHER + "*")
                            .collect(Collectors.joining("", "^" + OTHER + "*", "$"));
        }
    }

    /** @param value a String to compare text, a BigDecimal to compare all digits of numbers, or a Double to compare them rounded */
    record Compare(Operator operator, Object value) implements Test {
        @Override
        public Test loosened() {
            String start = value instanceof String text ? FieldValue.comparableStart(text) : null;
            if (start == null || start.equals(value)) {
                return this;
            }
            start = start.substring(0, start.offsetByCodePoints(start.length(), -2));
            Compare least = new Compare(Operator.GE, start);
            Compare greatest = new Compare(Operator.LE, start + Character.toString(Character.MAX_CODE_POINT));
            return new Between(
                    switch (operator) {
                        case EQ -> List.of(least, greatest);
                        case NE -> List.of();
                        case LT, LE -> List.of(greatest);
                        case GT, GE -> List.of(least);
                    });
        }
    }

    /** All bounds hold for one and the same value. */
    record Between(List<Compare> bounds) implements Test {
        public static final Between ANY_VALUE = new Between(List.of());

        @Override
        public Test loosened() {
            return new Between(bounds.stream()
                    .map(Compare::loosened)
                    .flatMap(bound -> bound instanceof Between both ? both.bounds.stream() : Stream.of((Compare) bound))
                    .toList());
        }
    }

    enum Operator {
        EQ("="),
        NE("<>"),
        LT("<"),
        LE("<="),
        GT(">"),
        GE(">=");

        /** The operator as SQL writes it. */
        public final String sql;

        Operator(String sql) {
            this.sql = sql;
        }
    }

    static Query and(Query... parts) {
        return new And(List.of(parts));
    }

    static Query or(Query... parts) {
        return new Or(List.of(parts));
    }

    /** Returns the conjuncts: the parts that every match satisfies. */
    default Stream<Query> required() {
        return this instanceof And all ? all.parts.stream().flatMap(Query::required) : Stream.of(this);
    }

    /** Returns the disjuncts: the parts of which every match satisfies at least one. */
    default List<Query> alternatives() {
        return this instanceof Or any ? any.parts : List.of(this);
    }

    /** Returns this query and all its descendants. The descendants of a {@link Not} are included only on request. */
    default Stream<Query> flatten(boolean negatedToo) {
        List<Query> parts = this instanceof And all
                ? all.parts
                : this instanceof Or any
                        ? any.parts
                        : this instanceof Not not && negatedToo
                                ? List.of(not.part)
                                : this instanceof InElement within ? List.of(within.part) : List.of();
        return Stream.concat(Stream.of(this), parts.stream().flatMap(part -> part.flatten(negatedToo)));
    }

    /** Returns the full-text queries that are not negated. They count for relevance, and are highlighted. */
    default List<Text> texts() {
        return flatten(false)
                .filter(Text.class::isInstance)
                .map(Text.class::cast)
                .toList();
    }

    /** Returns the selection if the query asks only for the words of a whole document or node, or else null. */
    default @Nullable Selection asSelection() {
        if (this instanceof Text text) {
            return text.within.equals(Text.DOCUMENT) ? text.selection : null;
        }
        List<Query> parts = this instanceof And all
                ? all.parts
                : this instanceof Or any ? any.parts : this instanceof Not not ? List.of(not.part) : List.of();
        List<Selection> each =
                parts.stream().map(Query::asSelection).filter(Objects::nonNull).toList();
        if (parts.isEmpty() || each.size() < parts.size()) {
            return null;
        }
        return this instanceof And
                ? Selection.all(each)
                : this instanceof Or ? Selection.any(each) : new Selection.Not(each.get(0));
    }

    /** Returns the same query with as few full-text queries as possible, so that a text is read once for all of them. */
    default Query merged() {
        Selection whole = asSelection();
        if (whole != null) {
            return new Text(whole);
        }
        if (this instanceof Not not) {
            return new Not(not.part.merged());
        }
        if (this instanceof InElement within) {
            return new InElement(within.name, within.part.merged());
        }
        if (!(this instanceof And || this instanceof Or)) {
            return this;
        }
        List<Query> others = new ArrayList<>();
        Map<String, List<Selection>> texts = new LinkedHashMap<>();
        for (Query part : Values.each(this instanceof And ? required().toList() : alternatives(), Query::merged)) {
            if (part instanceof Text text && (this instanceof Or || text.within.equals(Text.DOCUMENT))) {
                texts.computeIfAbsent(text.within, key -> new ArrayList<>()).add(text.selection);
            } else {
                others.add(part);
            }
        }
        texts.forEach((within, each) ->
                others.add(new Text(this instanceof And ? Selection.all(each) : Selection.any(each), within)));
        return this instanceof And ? new And(others) : new Or(others);
    }

    /** Returns a query that the indexes can answer, and whose matches include all matches of this query. */
    default Query loosened() {
        return loosened(false);
    }

    /** Like {@link #loosened()}, but finds every document in which some node matches this query. */
    default Query loosenedForParts() {
        return loosened(true);
    }

    private Query loosened(boolean inElement) {
        if (this instanceof And all) {
            return new And(
                    all.parts.stream().map(part -> part.loosened(inElement)).toList());
        }
        if (this instanceof Or any) {
            return new Or(
                    any.parts.stream().map(part -> part.loosened(inElement)).toList());
        }
        if (this instanceof InElement within) {
            Query part = within.part.loosened(true);
            return part.isPlace() ? and(part, new InField(within.name, Between.ANY_VALUE)) : part;
        }
        if (this instanceof InField field) {
            return new InField(field.name, field.test.loosened());
        }
        if (this instanceof Text text && inElement && text.within.equals(Text.DOCUMENT)) {
            return new Text(text.selection, Text.ANY_NODE);
        }
        // What an element lacks, its document may have.
        return this instanceof Not && (inElement || needsContent()) ? ALL : this;
    }

    /** Whether the indexes cannot tell for sure which documents match. */
    default boolean needsContent() {
        return flatten(true)
                .anyMatch(part -> part instanceof InElement
                        || (part instanceof InField field
                                && !field.test.loosened().equals(field.test)));
    }

    /** Whether the query is a <em>place</em>: it asks only for URIs, folders, collections or the kind of a document, not for content. */
    default boolean isPlace() {
        return flatten(true)
                .noneMatch(part -> part instanceof Text
                        || part instanceof InField
                        || part instanceof InElement
                        || part instanceof Not);
    }

    /** Returns the smallest place that is known to hold all matches. */
    default Query place() {
        if (this instanceof And all) {
            return new And(all.parts.stream().map(Query::place).toList());
        }
        return this instanceof Or any
                ? new Or(any.parts.stream().map(Query::place).toList())
                : isPlace() ? this : ALL;
    }
}
