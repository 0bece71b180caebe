package io.github.xqrest.search;

import io.github.xqrest.fulltext.Marks;
import io.github.xqrest.store.FieldValue;
import io.github.xqrest.store.InMemoryMatcher;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.TextMatchers;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;

/** Finds the pieces of text in a node that make it match a structured query. */
public final class Highlights {
    private final Predicate<Query> isAt;
    private final TextMatchers texts;
    private final Marks marks = new Marks();

    private Highlights(Predicate<Query> isAt, TextMatchers texts) {
        this.isAt = isAt;
        this.texts = texts;
    }

    /** @param isAt evaluates the queries on where the node is stored: its URI, directory or collection */
    public static Marks of(NodeInfo node, Query query, Predicate<Query> isAt, TextMatchers texts) {
        Highlights highlights = new Highlights(isAt, texts);
        highlights.mark(node, query);
        return highlights.marks;
    }

    private void mark(NodeInfo scope, Query query) {
        if (query instanceof Query.And all && new InMemoryMatcher(scope, isAt, texts).matches(all)) {
            all.parts().forEach(part -> mark(scope, part));
        } else if (query instanceof Query.Or any) {
            any.parts().forEach(part -> mark(scope, part));
        } else if (query instanceof Query.Text text) {
            for (Item part : text.within().equals(Query.Text.DOCUMENT)
                    ? List.<Item>of(scope)
                    : FieldValue.items(scope, text.within())) {
                marks.add((NodeInfo) part, Marks.charactersOf(texts.spans(text.selection(), part)));
            }
        } else if (query instanceof Query.InElement within) {
            FieldValue.items(scope, within.name()).forEach(element -> mark((NodeInfo) element, within.part()));
        } else if (query instanceof Query.InField field && !field.test().equals(Query.Between.ANY_VALUE)) {
            for (Item item : FieldValue.items(scope, field.name())) {
                if (item instanceof NodeInfo element
                        && FieldValue.of(field.name(), element).stream()
                                .anyMatch(value -> InMemoryMatcher.passes(field.test(), value))) {
                    BitSet all = new BitSet();
                    all.set(0, element.getStringValue().length());
                    marks.add(element, all);
                }
            }
        }
    }
}
