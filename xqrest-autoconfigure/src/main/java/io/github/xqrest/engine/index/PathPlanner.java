package io.github.xqrest.engine.index;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.effects.Sequenced;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.CardinalityChecker;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.GlobalVariableReference;
import net.sf.saxon.expr.ItemChecker;
import net.sf.saxon.expr.LastItemExpression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.SimpleStepExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.SubscriptExpression;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.UserFunctionCall;
import net.sf.saxon.expr.VariableReference;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.sort.DocumentSorter;
import net.sf.saxon.functions.IntegratedFunctionCall;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.type.UType;
import net.sf.saxon.type.gnode.XNodeType;
import org.jspecify.annotations.Nullable;

/** Puts {@link IndexScan}s into the paths of a program. The compiler calls it after Saxon's optimizer, so it cannot disturb that pass. */
public final class PathPlanner {
    private final boolean narrows;
    private final boolean mayProfile;
    private final List<IndexUsage> usages = new ArrayList<>();
    private final Set<IndexDefinition> wantedIndexes = new LinkedHashSet<>();
    private final Set<UserFunction> inlineFunctions = Collections.newSetFromMap(new IdentityHashMap<>());

    private boolean wantsWords;

    /** @param narrows whether indexes are to be used */
    public PathPlanner(boolean narrows, boolean mayProfile) {
        this.mayProfile = mayProfile;
        this.narrows = narrows;
    }

    public List<IndexUsage> usages() {
        return usages;
    }

    /** Returns the indexes that the paths on stored documents are likely to probe. */
    public Set<IndexDefinition> wantedIndexes() {
        return wantedIndexes;
    }

    /** Tells whether a path on stored documents has a full-text test. */
    public boolean wantsWords() {
        return wantsWords;
    }

    /** Returns the expression that replaces the body. */
    public Expression plan(Expression body) {
        return new Body(new PredicatePushDown(body), new MissedTests(body)).rewrite(body, null);
    }

    private final class Body {
        private final PredicatePushDown pushDown;
        private final MissedTests missed;
        private final Set<Expression> inDocumentOrder = Collections.newSetFromMap(new IdentityHashMap<>());

        /** The parts of paths that are deferred as a whole, and so need no access path of their own. */
        private final Set<Expression> covered = Collections.newSetFromMap(new IdentityHashMap<>());

        Body(PredicatePushDown pushDown, MissedTests missed) {
            this.missed = missed;
            this.pushDown = pushDown;
        }

        Expression rewrite(Expression expression, @Nullable Expression parent) {
            UserFunction inline = Expressions.functionItem(expression);
            if (inline != null && inlineFunctions.add(inline)) {
                inline.setBody(plan(inline.getBody()));
            }
            UnaryOperator<Expression> accessPath =
                    covered.contains(expression) ? UnaryOperator.identity() : chooseAccessPath(expression, parent);
            Expression changeable = expression;
            if (expression instanceof SimpleStepExpression simple
                    && !pushed(simple.getStep()).equals(Condition.NONE)) {
                // A SimpleStepExpression accepts only a plain axis step as its operand.
                changeable = new SlashExpression(simple.getStart(), simple.getStep());
                ExpressionTool.copyLocationInfo(simple, changeable);
            }
            for (Operand operand : changeable.operands()) {
                Expression child = operand.getChildExpression();
                Expression rewritten = rewrite(child, changeable);
                if (rewritten != child && !operand.getOperandRole().isConstrainedClass()) {
                    operand.setChildExpression(rewritten);
                }
            }
            return accessPath.apply(changeable);
        }

        private Condition pushed(Expression items) {
            return narrows ? pushDown.on(items) : Condition.NONE;
        }

        /** Chooses the wrapper for an expression. The caller chooses before it rewrites the operands, and applies the wrapper afterwards. */
        private UnaryOperator<Expression> chooseAccessPath(Expression expression, @Nullable Expression parent) {
            if (narrows && isCountedOrSkipped(parent) && selectsRoots(StoredPaths.to(expression))) {
                wantedIndexes.add(IndexDefinition.ROOTS);
            }
            Condition condition = pushed(expression);
            Step step = Step.of(expression);
            if (step != null
                    && (step.selects(UType.ELEMENT)
                            ? !condition.equals(Condition.NONE)
                            : step.selects(UType.TEXT) && condition instanceof TextCondition)) {
                IndexUsage path = listed(expression, condition.from(PathEnd.START.then(step)), false);
                return axis -> IndexScan.narrowedStep(axis, step, condition.from(PathEnd.START.then(step)), path);
            }
            Analysis.Path path = Analysis.Path.of(expression);
            if (!path.steps().isEmpty() && isWorthDeferring(expression, path.start(), parent)) {
                cover(expression, path.start());
                UnaryOperator<Expression> narrowing = narrowing(expression);
                IndexUsage unnarrowed = listed(expression, null, ScanCause.NO_TEST, false);
                return whole -> narrowing.apply(IndexScan.deferred(whole, path.start(), path.steps(), unnarrowed));
            }
            Expression start = expression instanceof DocumentSorter ? documentsOf(expression) : null;
            if (start != null) {
                inDocumentOrder.add(start);
                return sorter -> IndexScan.sortedByDocument((DocumentSorter) sorter, start);
            }
            if (Analysis.isCallOf(expression, "reverse") && Analysis.mayBeManyNodes(expression)) {
                return IndexScan::reversed;
            }
            if (expression instanceof ItemChecker check
                    && mayBeLazy(check.getBaseExpression())
                    && check.getRequiredType() instanceof XNodeType) {
                return checker -> IndexScan.checked((ItemChecker) checker);
            }
            if (expression instanceof CardinalityChecker check
                    && mayBeLazy(check)
                    && mayBeLazy(check.getBaseExpression())) {
                UnaryOperator<Expression> narrowing = narrowing(expression);
                return checker -> narrowing.apply(IndexScan.notEmpty((CardinalityChecker) checker));
            }
            return mayBeLazy(expression) ? narrowing(expression) : UnaryOperator.identity();
        }

        private UnaryOperator<Expression> narrowing(Expression items) {
            Condition condition = pushed(items);
            boolean ordered = inDocumentOrder.contains(items);
            if (condition.equals(Condition.NONE)) {
                MissedTests.Missed test = narrows ? missed.on(items) : null;
                IndexUsage scan = test == null
                        ? IndexUsage.NONE
                        : listed(test.test(), null, test.cause(), StoredPaths.to(items) != null);
                return ordered || test != null
                        ? whole -> IndexScan.narrowed(whole, condition, ordered, scan)
                        : UnaryOperator.identity();
            }
            PathEnd stored = StoredPaths.to(items);
            Condition whole = condition.from(
                    stored != null ? stored : PathEnd.of(Analysis.Path.of(items).steps()));
            if (stored != null) {
                whole.likelyFields().forEach(wantedIndexes::add);
                wantsWords |= whole.hasText();
            }
            IndexUsage path = listed(items, whole, stored != null);
            return all -> IndexScan.narrowed(all, condition, ordered, path);
        }

        private IndexUsage listed(Expression items, Condition condition, boolean onStore) {
            return listed(
                    items,
                    condition.toString(),
                    condition.isIndexable() ? ScanCause.AT_RUN_TIME : ScanCause.UNNAMED,
                    onStore);
        }

        private IndexUsage listed(Expression place, @Nullable String condition, ScanCause cause, boolean onStore) {
            Location location = place.getLocation();
            String module = ModuleUris.pathOf(requireNonNullElse(location.getSystemId(), ""));
            Origin origin = new Origin(module, Math.max(0, location.getLineNumber()));
            IndexUsage path = new IndexUsage(origin, condition, cause, onStore, mayProfile);
            usages.add(path);
            return path;
        }

        private void cover(Expression part, Expression start) {
            if (!(part instanceof AxisExpression)) {
                covered.add(part);
            }
            if (part != start) {
                Expressions.children(part).forEach(child -> cover(child, start));
            }
        }
    }

    private static boolean isCountedOrSkipped(@Nullable Expression by) {
        return by instanceof SubscriptExpression
                || by instanceof LastItemExpression
                || (by instanceof SystemFunctionCall
                        && Stream.of("count", "subsequence", "reverse")
                                .anyMatch(function -> Analysis.isCallOf(by, function)));
    }

    private static boolean selectsRoots(@Nullable PathEnd fromDocuments) {
        return fromDocuments != null
                && fromDocuments.isDirect()
                && !fromDocuments.name().isEmpty();
    }

    private static boolean mayBeLazy(Expression items) {
        return Analysis.mayBeManyNodes(items)
                && (items instanceof VariableReference
                        || items instanceof UserFunctionCall
                        || items instanceof Sequenced
                        || items instanceof LetExpression
                        || items instanceof CardinalityChecker);
    }

    /** A path from one node gains only where its items go to a variable or a function, which may filter them. */
    private static boolean isWorthDeferring(Expression path, Expression start, @Nullable Expression parent) {
        boolean passedOn = Analysis.mayBeManyNodes(path)
                && (parent == null
                        || parent instanceof LetExpression
                        || parent instanceof FLWORExpression
                        || parent instanceof UserFunctionCall
                        || parent instanceof Sequenced);
        if (start instanceof VariableReference) {
            return Analysis.mayBeManyNodes(start) || passedOn;
        }
        return passedOn
                && start instanceof IntegratedFunctionCall call
                && call.getFunctionName().equals(new StructuredQName("", Namespaces.INTERNAL, "doc"))
                && Expressions.children(call).stream()
                        .allMatch(uri -> uri instanceof Literal || uri instanceof GlobalVariableReference);
    }

    /** Returns the variable in whose documents all the nodes lie, or null unless each node depends on its own document alone. */
    private static @Nullable Expression documentsOf(Expression nodes) {
        if (nodes instanceof VariableReference) {
            return Analysis.mayBeManyNodes(nodes) ? nodes : null;
        }
        Expression base = nodes instanceof FilterExpression filter && Analysis.isPerItemFilter(filter)
                ? filter.getBase()
                : nodes instanceof SlashExpression slash
                                && Analysis.staysInTree(slash.getStep())
                                && !Analysis.usesPosition(slash.getStep())
                                && Analysis.isEffectFree(slash.getStep())
                        ? slash.getStart()
                        : Analysis.sameItems(nodes);
        return base == null ? null : documentsOf(base);
    }
}
