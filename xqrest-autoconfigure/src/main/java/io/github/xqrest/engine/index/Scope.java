package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.effects.Sequenced;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import net.sf.saxon.expr.AttributeGetter;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LocalBinding;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.SlashExpression;
import org.jspecify.annotations.Nullable;

/**
 * What the focus and the variables stand for while one item is tested.
 *
 * @param focus null if it has nothing to do with the item
 * @param variables by slot, those that are bound after the item is
 * @param acts whether the code that runs for an item can change something, and with it the keys for later items
 */
record Scope(@Nullable Place focus, Map<Integer, Bound> variables, boolean acts) {
    /**
     * Nodes in the item.
     *
     * @param subject stands for the one node that {@code written} starts at
     */
    record Place(Trail trail, Object subject, Trail written) {
        static Place ofItem(Object subject) {
            return new Place(Trail.START, subject, Trail.START);
        }

        Place then(UnaryOperator<Trail> step) {
            return new Place(step.apply(trail), subject, step.apply(written));
        }
    }

    /**
     * @param value null unless it is bound by a let
     * @param side the values of nodes in the item, if that is what the let binds
     */
    record Bound(@Nullable Place place, @Nullable Expression value, Comparisons.@Nullable Side side) {
        Bound(@Nullable Place place) {
            this(place, null, null);
        }
    }

    /** @param body all that runs for an item */
    static Scope ofFocus(Object subject, Expression body) {
        return new Scope(Place.ofItem(subject), Map.of(), !Shapes.isHarmless(body));
    }

    static Scope ofVariable(LocalBinding variable, Expression body) {
        return new Scope(
                null,
                Map.of(variable.getLocalSlotNumber(), new Bound(Place.ofItem(variable))),
                !Shapes.isHarmless(body));
    }

    Scope withFocusOnEach(Expression items) {
        return new Scope(each(items), variables, acts);
    }

    Scope withEach(LocalBinding variable, @Nullable LocalBinding position, Expression items) {
        Scope scope = with(variable, new Bound(each(items)));
        return position == null ? scope : scope.with(position, new Bound(null));
    }

    Scope withLet(LocalBinding variable, Expression value) {
        return with(variable, new Bound(placeOf(value), value, Comparisons.sideOf(value, this)));
    }

    private Scope with(LocalBinding variable, Bound bound) {
        Map<Integer, Bound> more = new HashMap<>(variables);
        more.put(variable.getLocalSlotNumber(), bound);
        return new Scope(focus, more, acts);
    }

    private @Nullable Place each(Expression items) {
        Place all = placeOf(items);
        return all == null ? null : new Place(all.trail, new Object(), Trail.START);
    }

    /** Where in the item the nodes of an expression lie; null if they may lie elsewhere. */
    @Nullable
    Place placeOf(Expression nodes) {
        Expression base = nodes instanceof Sequenced pinned ? pinned.getBaseExpression() : Shapes.someItems(nodes);
        if (base != null) {
            return placeOf(base);
        }
        if (nodes instanceof LocalVariableReference variable) {
            Bound bound = variables.get(variable.getSlotNumber());
            return bound == null ? null : bound.place;
        }
        if (nodes instanceof SlashExpression slash) {
            return new Scope(placeOf(slash.getStart()), variables, acts).placeOf(slash.getStep());
        }
        if (Shapes.isUnion(nodes)) {
            return placeOfAll(Expressions.children(nodes));
        }
        if (focus == null || nodes instanceof ContextItemExpression) {
            return focus;
        }
        if (nodes instanceof AttributeGetter attribute) {
            return focus.then(
                    trail -> trail.thenAttribute(attribute.getAttributeName().getStructuredQName()));
        }
        Step step = Step.of(nodes);
        return step == null ? null : focus.then(trail -> trail.then(step));
    }

    private @Nullable Place placeOfAll(List<Expression> parts) {
        Trail all = null;
        for (Expression part : parts) {
            Place place = placeOf(part);
            if (place == null || place.trail.steps() == 0) {
                return null;
            }
            all = all == null ? place.trail : all.or(place.trail);
        }
        return all == null ? null : new Place(all, new Object(), all);
    }

    /** Null unless the expression has the same value for every item. */
    @Nullable
    Keys keysOf(Expression expression) {
        List<Keys.Variable> needed = new ArrayList<>();
        return isIndependent(expression, needed) ? new Keys(expression, needed) : null;
    }

    private boolean isIndependent(Expression expression, List<Keys.Variable> needed) {
        return !Shapes.usesFocus(expression)
                && (acts ? !Sequenced.isWithin(expression) : Shapes.isHarmless(expression))
                && usesOnlyIndependent(expression, needed);
    }

    private boolean usesOnlyIndependent(Expression expression, List<Keys.Variable> needed) {
        if (!(expression instanceof LocalVariableReference variable)) {
            return Expressions.children(expression).stream().allMatch(child -> usesOnlyIndependent(child, needed));
        }
        int slot = variable.getSlotNumber();
        Bound bound = variables.get(slot);
        if (bound == null || needed.stream().anyMatch(known -> known.slot() == slot)) {
            return true;
        }
        return bound.value != null
                && isIndependent(bound.value, needed)
                && needed.add(new Keys.Variable(slot, bound.value));
    }
}
