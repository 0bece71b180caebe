package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;
import org.springframework.util.function.SingletonSupplier;

/** The loop-invariant side of a comparison. It is evaluated one extra time, before the items, to give the keys for a probe. */
final class SearchKeys {
    private static final int MAX_KEYS = 100_000;

    private final Expression expression;
    private final List<Variable> variables;
    private final Supplier<List<PullEvaluator>> evaluators;

    record Variable(int slot, Expression value) {}

    /** @param variables the variables that the expression uses and that are bound inside the loop over the items, in order */
    SearchKeys(Expression expression, List<Variable> variables) {
        this.expression = expression;
        this.variables = variables;
        this.evaluators =
                SingletonSupplier.of(() -> Stream.concat(variables.stream().map(Variable::value), Stream.of(expression))
                        .map(part -> part.makeElaborator().elaborateForPull())
                        .toList());
    }

    UType type() {
        return expression.getItemType().getUType();
    }

    /** Returns null if the keys fail, are too many or are not atomic. The predicate raises any error later, if an item reaches it. */
    @Nullable
    List<AtomicValue> evaluate(XPathContext context) {
        List<Item> items = items(context);
        return items == null || !items.stream().allMatch(AtomicValue.class::isInstance)
                ? null
                : Values.each(items, AtomicValue.class::cast);
    }

    /** Like {@link #evaluate}, for items of any kind. */
    @Nullable
    List<Item> items(XPathContext context) {
        try {
            List<PullEvaluator> parts = evaluators.get();
            for (int i = 0; i < variables.size(); i++) {
                context.setLocalVariable(
                        variables.get(i).slot,
                        SequenceTool.toGroundedValue(parts.get(i).iterate(context)));
            }
            List<Item> keys = new ArrayList<>();
            SequenceIterator items = parts.get(variables.size()).iterate(context);
            for (Item item = items.next(); item != null; item = items.next()) {
                if (keys.size() == MAX_KEYS) {
                    return null;
                }
                keys.add(item);
            }
            return keys;
        } catch (XPathException | UncheckedXPathException failure) {
            return null;
        }
    }
}
