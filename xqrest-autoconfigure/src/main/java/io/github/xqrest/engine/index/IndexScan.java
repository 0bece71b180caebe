package io.github.xqrest.engine.index;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.WrappingExpression;
import io.github.xqrest.engine.paged.NodeNumbers;
import java.util.List;
import net.sf.saxon.expr.CardinalityChecker;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.ItemChecker;
import net.sf.saxon.expr.ItemMappingIterator;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.elab.SequenceEvaluator;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.expr.sort.DocumentSorter;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.MemoSequence;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.tree.iter.SingletonIterator;
import net.sf.saxon.type.TypeHierarchy;
import net.sf.saxon.value.MemoClosure;
import net.sf.saxon.value.SequenceExtent;

/**
 * An operator that {@link PathPlanner} wraps around an expression. Where an index or a {@link LazySequence} is at hand at run time, it
 * takes a cheaper access path; otherwise it evaluates the operand as usual. It may omit only items that cannot matter.
 */
final class IndexScan extends WrappingExpression {
    private final AccessPath accessPath;

    interface AccessPath {
        /** @param usual evaluates the operand */
        PullEvaluator evaluator(Expression operand, PullEvaluator usual);
    }

    private IndexScan(Expression operand, AccessPath accessPath) {
        super(operand);
        this.accessPath = accessPath;
    }

    /** Looks a step up in a {@link TreeIndex} if the context node is large. */
    static Expression narrowedStep(Expression axis, Step step, Condition condition, IndexUsage path) {
        return new IndexScan(
                axis,
                (operand, usual) -> context -> TreeIndex.isLarge(context.getContextItem())
                        ? TreeIndex.scan(step, (NodeInfo) context.getContextItem(), condition.probe(context), path)
                        : usual.iterate(context));
    }

    /** Narrows the items if they are lazy. With {@code inDocumentOrder}, documents come in that order instead of by URI. */
    static Expression narrowed(Expression items, Condition condition, boolean inDocumentOrder, IndexUsage path) {
        return new IndexScan(items, (operand, usual) -> context -> {
            SequenceIterator all = usual.iterate(context);
            LazySequence lazy = LazySequence.behind(all);
            if (lazy == null) {
                return all;
            }
            LazySequence ordered =
                    inDocumentOrder && lazy instanceof DocumentList documents ? documents.inDocumentOrder() : lazy;
            if (!condition.equals(Condition.NONE)) {
                return ordered.narrowed(condition, context, path).iterate();
            }
            if (path != IndexUsage.NONE) {
                ordered.recordScan(path);
            }
            return ordered.iterate();
        });
    }

    /** Evaluates a path without predicates as a {@link DeferredPath}. From ordered nodes in memory, such as a group, skips the sort. */
    static Expression deferred(Expression path, Expression start, List<Step> steps, IndexUsage usage) {
        boolean keepsOrder = steps.subList(0, steps.size() - 1).stream().noneMatch(Step::descends);
        return new IndexScan(path, (operand, usual) -> {
            SequenceEvaluator peek = peeking(start);
            PullEvaluator unsorted =
                    keepsOrder && operand instanceof DocumentSorter sorter ? pull(sorter.getBaseExpression()) : null;
            return context -> {
                GroundedValue origins = (GroundedValue) peek.evaluate(context);
                DeferredPath selection = DeferredPath.of(origins, steps, usage);
                if (selection != null) {
                    return selection.iterate();
                }
                return (unsorted != null && followEachOther(origins) ? unsorted : usual).iterate(context);
            };
        });
    }

    /** Tells whether there are several nodes, and each node comes after the whole subtree of its predecessor. */
    private static boolean followEachOther(GroundedValue nodes) {
        if (!(nodes instanceof SequenceExtent) || nodes.getLength() < 2) {
            return false;
        }
        for (int at = 1; at < nodes.getLength(); at++) {
            if (!(NodeNumbers.isNumbered(nodes.itemAt(at - 1))
                    && NodeNumbers.isNumbered(nodes.itemAt(at))
                    && follows((NodeInfo) nodes.itemAt(at - 1), (NodeInfo) nodes.itemAt(at)))) {
                return false;
            }
        }
        return true;
    }

    private static boolean follows(NodeInfo before, NodeInfo node) {
        return before.getTreeInfo() != node.getTreeInfo()
                ? before.getTreeInfo().getDocumentNumber() < node.getTreeInfo().getDocumentNumber()
                : NodeNumbers.endOf(before) <= NodeNumbers.of(node);
    }

    /** Sorts one document at a time if the start is lazy. All the sorted nodes must lie in the documents of the start. */
    static Expression sortedByDocument(DocumentSorter sorter, Expression start) {
        return new IndexScan(sorter, (operand, usual) -> {
            SequenceEvaluator peek = peeking(start);
            PullEvaluator unsorted = pull(sorter.getBaseExpression());
            return context -> peek.evaluate(context) instanceof LazySequence
                    ? new PerDocumentSorter(unsorted.iterate(context))
                    : usual.iterate(context);
        });
    }

    /** Replaces a call of {@code reverse}, which would read all items first. */
    static Expression reversed(Expression call) {
        return new IndexScan(call, (operand, usual) -> {
            PullEvaluator forwards = pull(Expressions.children(call).get(0));
            return context -> {
                SequenceIterator items = forwards.iterate(context);
                LazySequence lazy = LazySequence.behind(items);
                return lazy != null
                        ? lazy.reversed()
                        : SequenceExtent.from(items).reverseIterate();
            };
        });
    }

    /** Lets a lazy sequence pass a type check unread. */
    static Expression checked(ItemChecker checker) {
        return new IndexScan(checker, (operand, usual) -> {
            PullEvaluator unchecked = pull(checker.getBaseExpression());
            TypeHierarchy types = checker.getConfiguration().getTypeHierarchy();
            return context -> {
                SequenceIterator items = unchecked.iterate(context);
                LazySequence lazy = LazySequence.behind(items);
                return lazy != null && types.isSubType(lazy.itemType(), checker.getRequiredType())
                        ? items
                        : ItemMappingIterator.map(items, item -> checker.checkItem(item, context));
            };
        });
    }

    /** Lets a lazy sequence pass a check for at least one item by reading only its first item. */
    static Expression notEmpty(CardinalityChecker checker) {
        return new IndexScan(checker, (operand, usual) -> {
            PullEvaluator unchecked = pull(checker.getBaseExpression());
            return context -> {
                SequenceIterator items = unchecked.iterate(context);
                LazySequence lazy = LazySequence.behind(items);
                return lazy != null && lazy.effectiveBooleanValue() ? items : checker.checkCardinality(items, context);
            };
        });
    }

    /** Evaluates to the start's value if that is lazy or one item, or else possibly to nothing. The start can still be evaluated afterwards. */
    private static SequenceEvaluator peeking(Expression start) {
        PullEvaluator usual = pull(start);
        return context -> {
            if (start instanceof LocalVariableReference variable) {
                Sequence value = variable.evaluateVariable(context);
                if (value instanceof GroundedValue known) {
                    return known;
                }
                if (!(value instanceof MemoClosure || value instanceof MemoSequence)) {
                    // Saxon may have bound the variable to a value that can be read only once.
                    context.setLocalVariable(variable.getSlotNumber(), SequenceTool.toMemoSequence(value.iterate()));
                }
            }
            SequenceIterator items = usual.iterate(context);
            return items instanceof SingletonIterator one
                    ? one.materialize()
                    : requireNonNullElse(LazySequence.behind(items), Values.EMPTY);
        };
    }

    private static PullEvaluator pull(Expression expression) {
        return expression.makeElaborator().elaborateForPull();
    }

    /** Copies only the operand, which gives the same results. Nothing is copied after the optimizer anyway. */
    @Override
    public Expression copy(RebindingMap rebindings) {
        return getBaseExpression().copy(rebindings);
    }

    @Override
    public String getExpressionName() {
        return "shortcut";
    }

    @Override
    public Elaborator getElaborator() {
        return pulling(() -> accessPath.evaluator(getBaseExpression(), pull(getBaseExpression())));
    }
}
