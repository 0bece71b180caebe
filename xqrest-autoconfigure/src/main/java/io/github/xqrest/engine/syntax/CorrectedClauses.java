package io.github.xqrest.engine.syntax;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.OperandRole;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.GroupByClause;
import net.sf.saxon.expr.flwor.LocalVariableBinding;
import net.sf.saxon.expr.flwor.OrderByClause;
import net.sf.saxon.expr.flwor.SingularityPull;
import net.sf.saxon.expr.flwor.TupleExpression;
import net.sf.saxon.expr.flwor.TuplePull;
import net.sf.saxon.expr.flwor.WindowClause;
import net.sf.saxon.expr.parser.ContextItemStaticInfo;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.expr.sort.AtomicComparer;
import net.sf.saxon.expr.sort.SortKeyDefinition;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/** Works round the faults that Saxon has with the clauses of valid FLWOR expressions. */
final class CorrectedClauses {
    private CorrectedClauses() {}

    static void applyTo(FLWORExpression flwor) {
        List<Clause> clauses = flwor.getClauseList();
        for (int at = 0; at < clauses.size(); at++) {
            if (clauses.get(at) instanceof GroupByClause group) {
                groupVisibleVariables(group);
                retype(group);
            } else if (clauses.get(at) instanceof ForClause loop) {
                clauses.set(at, new CorrectedFor(loop, loop.isRepeated(), flwor));
            } else if (clauses.get(at) instanceof OrderByClause order) {
                clauses.set(at, new CorrectedOrder(order, order.isRepeated(), flwor));
            } else if (clauses.get(at) instanceof WindowClause window) {
                clauses.set(at, new CorrectedWindow(window, flwor));
            }
        }
    }

    /** If one variable shadows another, Saxon uses the shadowed variable after {@code group by}. So both get the visible value. */
    private static void groupVisibleVariables(GroupByClause clause) {
        TupleExpression retained = clause.getRetainedTupleExpression();
        LocalVariableBinding[] grouped = clause.getRangeVariables();
        int keys = grouped.length - retained.getSize();
        Map<StructuredQName, Integer> latest = new HashMap<>();
        for (int i = 0; i < retained.getSize(); i++) {
            Integer visible = latest.putIfAbsent(grouped[keys + i].getVariableQName(), i);
            if (visible != null) {
                retained.setSlot(
                        i, new LocalVariableReference(retained.getSlot(visible).getBinding()));
            }
        }
    }

    /** Sets the types of the grouped variables again. They were copied from the original variables before those were corrected. */
    private static void retype(GroupByClause clause) {
        TupleExpression keys = clause.getGroupingTupleExpression();
        TupleExpression retained = clause.getRetainedTupleExpression();
        LocalVariableBinding[] grouped = clause.getRangeVariables();
        for (int i = 0; i < grouped.length; i++) {
            grouped[i].setRequiredType(
                    i < keys.getSize()
                            ? keys.getSlot(i).getBinding().getRequiredType()
                            : SequenceType.zeroOrMore(retained.getSlot(i - keys.getSize())
                                    .getBinding()
                                    .getRequiredType()
                                    .getPrimaryType()));
        }
    }

    private static final class CorrectedFor extends ForClause {
        CorrectedFor(ForClause written, boolean repeated, FLWORExpression flwor) {
            setLocation(written.getLocation());
            setPackageData(written.getPackageData());
            setRepeated(repeated);
            setRangeVariable(written.getRangeVariable());
            setPositionVariable(written.getPositionVariable());
            setAllowingEmpty(written.isAllowingEmpty());
            if (isAllowingEmpty() && getPositionVariable() == null) {
                // Otherwise Saxon rewrites the clause into an expression that may keep only the first item of its
                // result.
                setPositionVariable(new LocalVariableBinding(
                        NamespaceUri.SAXON_GENERATED_VARIABLE.qName("position"), SequenceType.SINGLE_INTEGER));
            }
            if (getPositionVariable() != null) {
                // Saxon declares it as xs:positiveInteger, and then finds that its values are not of that type.
                getPositionVariable().setRequiredType(SequenceType.SINGLE_INTEGER);
            }
            initSequence(flwor, written.getSequence());
        }
        /**
         * Making a {@code where} into a predicate of the empty sequence would crash the compiler. It would also drop a position
         * variable that only code which is never run uses.
         */
        @Override
        public boolean addPredicate(
                FLWORExpression flwor, ExpressionVisitor visitor, ContextItemStaticInfo focus, Expression condition)
                throws XPathException {
            return !Literal.isEmptySequence(getSequence())
                    && (getPositionVariable() == null || getPositionVariable().getNominalReferenceCount() > 0)
                    && super.addPredicate(flwor, visitor, focus, condition);
        }

        @Override
        public ForClause copy(FLWORExpression flwor, RebindingMap rebindings) {
            return new CorrectedFor(super.copy(flwor, rebindings), isRepeated(), flwor);
        }
    }

    /** In a copy, Saxon takes a sort key to have a focus of its own. It would then lift a key that uses {@code .} out of its loop. */
    private static final class CorrectedOrder extends OrderByClause {
        CorrectedOrder(OrderByClause written, boolean repeated, FLWORExpression flwor) {
            super(flwor, keysOf(written).toArray(SortKeyDefinition[]::new), written.getTupleExpression());
            setLocation(written.getLocation());
            setPackageData(written.getPackageData());
            setRepeated(repeated);
            keysOf(this).forEach(key -> key.setSortKey(key.getSortKey(), false));
        }

        private static Stream<SortKeyDefinition> keysOf(OrderByClause clause) {
            return StreamSupport.stream(clause.getSortKeyDefinitions().spliterator(), false);
        }

        /** A copied clause has its comparers only in its keys. */
        @Override
        public AtomicComparer[] getAtomicComparers() {
            return keysOf(this).map(SortKeyDefinition::getFinalComparator).toArray(AtomicComparer[]::new);
        }

        @Override
        public OrderByClause copy(FLWORExpression flwor, RebindingMap rebindings) {
            return new CorrectedOrder(super.copy(flwor, rebindings), isRepeated(), flwor);
        }
    }

    private static final class CorrectedWindow extends WindowClause {
        CorrectedWindow(WindowClause written, FLWORExpression flwor) {
            setLocation(written.getLocation());
            setPackageData(written.getPackageData());
            setRepeated(written.isRepeated());
            setIsSlidingWindow(written.isSlidingWindow());
            setIncludeUnclosedWindows(written.isIncludeUnclosedWindows());
            initSequence(flwor, written.getSequence());
            initStartCondition(flwor, written.getStartCondition());
            if (written.getEndCondition() != null) {
                initEndCondition(flwor, written.getEndCondition());
            }
            try {
                for (int role = WINDOW_VAR; role <= END_NEXT_ITEM; role++) {
                    if (written.getVariableBinding(role) != null) {
                        setVariableBinding(role, written.getVariableBinding(role));
                    }
                }
                // Saxon assumes that the operands are evaluated once, and so lets a variable in them be read only once.
                processOperands(operand -> operand.setOperandRole(OperandRole.REPEAT_INSPECT));
            } catch (XPathException twoOfOneName) {
                throw new UncheckedXPathException(twoOfOneName);
            }
        }

        /** Saxon's stream ends at the first tuple that has no window, so each tuple gets a stream of its own. */
        @Override
        public TuplePull getPullStream(TuplePull tuples, XPathContext start) {
            return new TuplePull() {
                private @Nullable TuplePull windows;

                @Override
                public boolean nextTuple(XPathContext context) throws XPathException {
                    while (windows == null || !windows.nextTuple(context)) {
                        windows = null;
                        if (!tuples.nextTuple(context)) {
                            return false;
                        }
                        windows = CorrectedWindow.super.getPullStream(new SingularityPull(), context);
                    }
                    return true;
                }

                @Override
                public void close() {
                    tuples.close();
                }
            };
        }

        @Override
        public Clause copy(FLWORExpression flwor, RebindingMap rebindings) {
            return new CorrectedWindow((WindowClause) super.copy(flwor, rebindings), flwor);
        }
    }
}
