package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.update.WorkContext;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.functions.IntegratedFunctionCall;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.ObjectValue;

/**
 * A full-text test of nodes in the item.
 *
 * @param tested the path from the item to those nodes
 * @param query the arguments that give the query
 */
record TextCondition(PathEnd tested, List<SearchKeys> query, SpecialForm.TestsText form) implements Condition {

    /** Returns the condition of a call, or none if it is no such test or its query differs from item to item. */
    static Condition of(IntegratedFunctionCall call, Scope scope) {
        if (!(call.getFunction().getDefinition() instanceof SpecialForm.Holder function
                && function.form() instanceof SpecialForm.TestsText form)) {
            return NONE;
        }
        List<Expression> arguments = Expressions.children(call);
        Scope.ItemPath path = scope.pathOf(arguments.get(0));
        List<Expression> given = arguments.subList(1, Math.min(arguments.size(), 1 + form.arguments()));
        List<SearchKeys> query =
                given.stream().map(scope::keysOf).filter(Objects::nonNull).toList();
        return path == null || query.size() < given.size() ? NONE : new TextCondition(path.pathEnd(), query, form);
    }

    @Override
    public Condition from(PathEnd pathEnd) {
        return new TextCondition(pathEnd.then(tested), query, form);
    }

    @Override
    public Probe probe(XPathContext context) {
        // The index has the words of text nodes, and not those of attributes or comments.
        if (tested.steps() > 0
                && tested.leaf() != IndexDefinition.Leaf.ELEMENT
                && tested.leaf() != IndexDefinition.Leaf.TEXT) {
            return Probe.ANYTHING;
        }
        GroundedValue[] values = new GroundedValue[query.size()];
        for (int i = 0; i < values.length; i++) {
            List<Item> items = query.get(i).items(context);
            if (items == null) {
                return Probe.ANYTHING;
            }
            values[i] = Values.sequence(items);
        }
        try {
            Call call = new Call(values, context, Call.Site.UNKNOWN, WorkContext.currentIfAny(), null);
            return form.probe().apply(call).head() instanceof ObjectValue<?> wrapped
                    ? (Probe) wrapped.getObject()
                    : Probe.ANYTHING;
        } catch (QueryException faultyQuery) {
            // The test raises the error itself, if an item reaches it.
            return Probe.ANYTHING;
        }
    }

    @Override
    public boolean hasText() {
        return true;
    }

    @Override
    public Stream<IndexDefinition> likelyFields() {
        return Stream.empty();
    }

    @Override
    public String toString() {
        return "words";
    }
}
