package io.github.xqrest.store;

import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.Words;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import net.sf.saxon.om.GroundedValue;

/** Tests queries against one value in memory, by the same rules as the search in the database. */
public final class InMemoryMatcher implements Query.Visitor<Boolean> {
    private final GroundedValue value;
    private final Predicate<Query> isAt;
    private final Map<String, Set<FieldValue>> fields = new HashMap<>(0);
    private final TextMatchers texts;

    /** @param isAt tells whether the value is stored at a place */
    public InMemoryMatcher(GroundedValue value, Predicate<Query> isAt, TextMatchers texts) {
        this.texts = texts;
        this.value = value;
        this.isAt = isAt;
    }

    /** Returns the sum of the scores of the query's full-text parts. */
    public double score(Query query) {
        return query.texts().stream()
                .mapToDouble(text -> partsFor(text).stream()
                        .mapToDouble(part -> texts.score(text.selection(), part))
                        .max()
                        .orElse(0))
                .sum();
    }

    private List<? extends GroundedValue> partsFor(Query.Text text) {
        return text.within().equals(Query.Text.DOCUMENT) ? List.of(value) : FieldValue.items(value, text.within());
    }

    public Set<FieldValue> values(String field) {
        return fields.computeIfAbsent(field, name -> FieldValue.in(value, Set.of(name)));
    }

    public boolean matches(Query query) {
        return query.accept(this);
    }

    @Override
    public Boolean visit(Query.And all) {
        return all.parts().stream().allMatch(this::matches);
    }

    @Override
    public Boolean visit(Query.Or any) {
        return any.parts().stream().anyMatch(this::matches);
    }

    @Override
    public Boolean visit(Query.Not not) {
        return !matches(not.part());
    }

    @Override
    public Boolean visit(Query.Text text) {
        return text.within().equals(Query.Text.ANY_NODE)
                || partsFor(text).stream().anyMatch(part -> texts.matches(text.selection(), part));
    }

    @Override
    public Boolean visit(Query.InField field) {
        return values(field.name()).stream()
                .anyMatch(one -> field.test() instanceof Query.Contains contains
                        ? texts.matches(contains.selection(), Values.string(one.text()))
                        : passes(field.test(), one));
    }

    @Override
    public Boolean visit(Query.InElement within) {
        return FieldValue.items(value, within.name()).stream()
                .anyMatch(element -> new InMemoryMatcher(element, isAt, texts).matches(within.part()));
    }

    @Override
    public Boolean visit(Query.InCollection collection) {
        return isAt.test(collection);
    }

    @Override
    public Boolean visit(Query.InDirectory folder) {
        return isAt.test(folder);
    }

    @Override
    public Boolean visit(Query.HasUri document) {
        return isAt.test(document);
    }

    @Override
    public Boolean visit(Query.IsXml xml) {
        return isAt.test(xml);
    }

    /** Tests a value as a whole. */
    public static boolean passes(Query.Test test, FieldValue value) {
        if (test instanceof Query.Between between) {
            return between.bounds().stream().allMatch(bound -> passes(bound, value));
        }
        if (test instanceof Query.Compare compare) {
            if (compare.value() instanceof BigDecimal bound) {
                BigDecimal number = value.exactNumber();
                return number != null && holds(compare.operator(), number.compareTo(bound));
            }
            Double number = value.number();
            return compare.value() instanceof Double bound
                    ? number != null && holds(compare.operator(), Double.compare(number + 0.0, bound + 0.0))
                    : holds(compare.operator(), Search.CODE_POINTS.compare(value.text(), (String) compare.value()));
        }
        Query.HasWordsOnly only = (Query.HasWordsOnly) test;
        if (!value.words().equals(Words.spaced(only.words()))) {
            return false;
        }
        String punctuation = only.punctuation();
        return punctuation == null || value.text().matches(punctuation);
    }

    private static boolean holds(Query.Operator operator, int order) {
        return operator.sql.contains(order < 0 ? "<" : order > 0 ? ">" : "=");
    }
}
