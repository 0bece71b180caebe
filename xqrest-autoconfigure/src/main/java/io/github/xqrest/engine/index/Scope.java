package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.effects.Sequenced;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import net.sf.saxon.expr.AtomicSequenceConverter;
import net.sf.saxon.expr.Atomizer;
import net.sf.saxon.expr.AttributeGetter;
import net.sf.saxon.expr.CardinalityChecker;
import net.sf.saxon.expr.CastExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.ContextSwitchingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.ItemChecker;
import net.sf.saxon.expr.LocalBinding;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.SingletonAtomizer;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.UType;
import net.sf.saxon.type.coercion.SequenceCoercer;
import net.sf.saxon.value.Cardinality;
import org.jspecify.annotations.Nullable;

/**
 * The symbol table of {@link ConditionInference}: what the focus and the variables stand for while one item is tested.
 *
 * @param focus null if the focus is unrelated to the item
 * @param variables the variables that are bound after the item is, by slot
 * @param hasEffects whether the code that runs for an item can change something, and so change the keys for later items
 */
record Scope(@Nullable ItemPath focus, Map<Integer, Binding> variables, boolean hasEffects) {

    /** The patterns that split a text only at white space. A part that has no white space in it is then a token. */
    private static final Set<String> WHITE_SPACE = Set.of(" ", " +", "\\s", "\\s+");
    /**
     * A path from the tested item to nodes within it. The {@code subject} identifies the one node at which {@code fromSubject} starts, so
     * comparisons with the same subject test that node, its children or its attributes.
     */
    record ItemPath(PathEnd pathEnd, Object subject, PathEnd fromSubject) {
        static ItemPath ofItem(Object subject) {
            return new ItemPath(PathEnd.START, subject, PathEnd.START);
        }

        ItemPath then(UnaryOperator<PathEnd> step) {
            return new ItemPath(step.apply(pathEnd), subject, step.apply(fromSubject));
        }

        ItemPath from(PathEnd start) {
            return new ItemPath(start.then(pathEnd), subject, fromSubject);
        }

        /** Tells whether both paths lead to the same subject, or to its attribute or child elements of one name. */
        boolean sharesNodeWith(ItemPath other) {
            return subject == other.subject
                    && fromSubject.equals(other.fromSubject)
                    && (fromSubject.steps() == 0
                            || (fromSubject.isDirect() && fromSubject.leaf() != IndexDefinition.Leaf.TEXT));
        }
    }

    /**
     * @param value null unless a let clause binds the variable
     * @param side the values of nodes in the item, if the variable is bound to such values, or to each of their tokens
     */
    record Binding(
            @Nullable ItemPath path,
            @Nullable Expression value,
            @Nullable Comparand side) {
        Binding(@Nullable ItemPath path) {
            this(path, null, null);
        }
    }

    enum Cast {
        STRING,
        /** The conversion of {@code string()}, which gives the empty string where there is no node. */
        STRING_OR_BLANK,
        NUMBER,
        DATE,
        DATE_TIME,
        /** The tokens of a list. */
        TOKENS
    }

    /**
     * The values of nodes in the item, as one side of a comparison.
     *
     * @param cast the conversion of the values; null if they are compared untyped
     * @param single whether several nodes are an error
     */
    record Comparand(ItemPath path, @Nullable Cast cast, boolean single) {
        Comparand at(ItemPath other) {
            return new Comparand(other, cast, single);
        }
    }

    /** @param body all the code that runs for an item */
    static Scope ofFocus(Object subject, Expression body) {
        return new Scope(ItemPath.ofItem(subject), Map.of(), !Analysis.isEffectFree(body));
    }

    static Scope ofVariable(LocalBinding variable, Expression body) {
        return new Scope(null, Map.of(), !Analysis.isEffectFree(body))
                .with(variable, new Binding(ItemPath.ofItem(variable)));
    }

    Scope withFocusOnEach(Expression items) {
        return new Scope(each(items), variables, hasEffects);
    }

    Scope withEach(LocalBinding variable, @Nullable LocalBinding position, Expression items) {
        Comparand tokens = comparandOf(items);
        Scope scope = with(
                variable,
                tokens != null && tokens.cast == Cast.TOKENS
                        ? new Binding(null, null, tokens)
                        : new Binding(each(items)));
        return position == null ? scope : scope.with(position, new Binding(null));
    }

    Scope withLet(LocalBinding variable, Expression value) {
        return with(variable, new Binding(pathOf(value), value, comparandOf(value)));
    }

    private Scope with(LocalBinding variable, Binding binding) {
        Map<Integer, Binding> more = new HashMap<>(variables);
        more.put(variable.getLocalSlotNumber(), binding);
        return new Scope(focus, more, hasEffects);
    }

    private @Nullable ItemPath each(Expression items) {
        ItemPath all = pathOf(items);
        return all == null ? null : new ItemPath(all.pathEnd, new Object(), PathEnd.START);
    }

    /** Returns the path from the item to the nodes of an expression, or null if the nodes may lie outside the item. */
    @Nullable
    ItemPath pathOf(Expression nodes) {
        Expression base = nodes instanceof Sequenced pinned ? pinned.getBaseExpression() : Analysis.someItems(nodes);
        if (base != null) {
            return pathOf(base);
        }
        if (nodes instanceof LocalVariableReference variable) {
            Binding binding = variables.get(variable.getSlotNumber());
            return binding == null ? null : binding.path;
        }
        if (nodes instanceof SlashExpression slash) {
            return new Scope(pathOf(slash.getStart()), variables, hasEffects).pathOf(slash.getStep());
        }
        if (Analysis.isUnion(nodes)) {
            return pathOfUnion(Expressions.children(nodes));
        }
        if (focus == null || nodes instanceof ContextItemExpression) {
            return focus;
        }
        if (nodes instanceof AttributeGetter attribute) {
            return focus.then(pathEnd ->
                    pathEnd.thenAttribute(attribute.getAttributeName().getStructuredQName()));
        }
        Step step = Step.of(nodes);
        return step == null ? null : focus.then(pathEnd -> pathEnd.then(step));
    }

    private @Nullable ItemPath pathOfUnion(List<Expression> parts) {
        PathEnd all = null;
        for (Expression part : parts) {
            ItemPath path = pathOf(part);
            if (path == null || path.pathEnd.steps() == 0) {
                return null;
            }
            all = all == null ? path.pathEnd : all.or(path.pathEnd);
        }
        return all == null ? null : new ItemPath(all, new Object(), all);
    }

    /** Returns null unless the expression has the same value for every item. */
    @Nullable
    SearchKeys keysOf(Expression expression) {
        List<SearchKeys.Variable> needed = new ArrayList<>();
        return isIndependent(expression, needed) ? new SearchKeys(expression, needed) : null;
    }

    private boolean isIndependent(Expression expression, List<SearchKeys.Variable> needed) {
        return !Analysis.usesFocus(expression)
                && (hasEffects ? !Sequenced.isWithin(expression) : Analysis.isEffectFree(expression))
                && usesOnlyIndependent(expression, needed);
    }

    private boolean usesOnlyIndependent(Expression expression, List<SearchKeys.Variable> needed) {
        if (!(expression instanceof LocalVariableReference variable)) {
            return Expressions.children(expression).stream().allMatch(child -> usesOnlyIndependent(child, needed));
        }
        int slot = variable.getSlotNumber();
        Binding binding = variables.get(slot);
        if (binding == null || needed.stream().anyMatch(known -> known.slot() == slot)) {
            return true;
        }
        return binding.value != null
                && isIndependent(binding.value, needed)
                && needed.add(new SearchKeys.Variable(slot, binding.value));
    }

    @Nullable
    Comparand comparandOf(Expression values) {
        ItemPath path = pathOf(values);
        if (path != null) {
            return new Comparand(path, null, false);
        }
        if (values instanceof LocalVariableReference variable) {
            Binding binding = variables.get(variable.getSlotNumber());
            Comparand side = binding == null ? null : binding.side();
            // Each comparison may be met by a different one of several values, so the subject is new.
            return side == null || !Cardinality.allowsMany(values.getCardinality())
                    ? side
                    : side.at(new ItemPath(side.path.pathEnd, new Object(), side.path.fromSubject));
        }
        if (values instanceof SlashExpression || values instanceof ForEach) {
            ContextSwitchingExpression mapping = (ContextSwitchingExpression) values;
            return withFocusOnEach(mapping.getSelectExpression()).comparandOf(mapping.getActionExpression());
        }
        List<Expression> operands = Expressions.children(values);
        if (Analysis.isCallOf(values, "tokenize")) {
            // Saxon has given a call with a pattern its flags.
            boolean atWhiteSpace = operands.size() == 1
                    || (operands.get(operands.size() - 1) instanceof StringLiteral flags
                            && flags.stringify().isEmpty()
                            && operands.get(1) instanceof StringLiteral pattern
                            && WHITE_SPACE.contains(pattern.stringify()));
            return atWhiteSpace ? tokensOf(operands.get(0)) : null;
        }
        Comparand inner = operands.size() == 1 ? comparandOf(operands.get(0)) : null;
        if (inner == null) {
            return null;
        }
        Comparand side =
                new Comparand(inner.path, inner.cast, inner.single || !Cardinality.allowsMany(values.getCardinality()));
        if (values instanceof Atomizer
                || values instanceof SingletonAtomizer
                || values instanceof CardinalityChecker
                || values instanceof ItemChecker) {
            return side;
        }
        if (Analysis.isCallOf(values, "string")) {
            return side.cast == null ? new Comparand(side.path, Cast.STRING_OR_BLANK, true) : null;
        }
        ItemType target = values instanceof SequenceCoercer check
                ? check.getItemType()
                : values instanceof CastExpression cast
                        ? cast.getTargetType()
                        : values instanceof AtomicSequenceConverter conversion
                                ? conversion.getRequiredItemType()
                                : Analysis.isCallOf(values, "number") ? BuiltInAtomicType.DOUBLE : null;
        return target == null ? null : target == BuiltInAtomicType.ANY_ATOMIC ? side : converted(side, target);
    }

    /** Returns the tokens of the text of nodes in the item, or null if the expression gives other texts. */
    @Nullable
    Comparand tokensOf(Expression texts) {
        boolean normalized = Analysis.isCallOf(texts, "normalize-space")
                && Expressions.children(texts).size() == 1;
        Comparand side = comparandOf(normalized ? Expressions.children(texts).get(0) : texts);
        return side != null && (side.cast == null || side.cast == Cast.STRING || side.cast == Cast.STRING_OR_BLANK)
                ? new Comparand(side.path, Cast.TOKENS, side.single)
                : null;
    }

    /** Returns null for a conversion that may change which values are equal. */
    private static @Nullable Comparand converted(Comparand side, ItemType target) {
        UType type = target.getUType();
        if (side.cast == Cast.NUMBER) {
            return type.equals(UType.DOUBLE) ? side : null;
        }
        if (target == BuiltInAtomicType.STRING) {
            return side.cast == null ? new Comparand(side.path, Cast.STRING, side.single) : null;
        }
        Cast cast = type.equals(UType.DOUBLE) || type.equals(UType.DECIMAL)
                ? Cast.NUMBER
                : type.equals(UType.DATE) ? Cast.DATE : type.equals(UType.DATE_TIME) ? Cast.DATE_TIME : null;
        boolean ofText = side.cast == null || side.cast == Cast.STRING || side.cast == Cast.STRING_OR_BLANK;
        return cast != null && ofText ? new Comparand(side.path, cast, side.single) : null;
    }
}
