package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Diagnostics;
import io.github.xqrest.engine.WrappingExpression;
import io.github.xqrest.engine.limits.Watchdog;
import net.sf.saxon.event.Outputter;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.BooleanEvaluator;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.ItemEvaluator;
import net.sf.saxon.expr.elab.PullElaborator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.elab.PushEvaluator;
import net.sf.saxon.expr.elab.SequenceEvaluator;
import net.sf.saxon.expr.elab.UnicodeStringEvaluator;
import net.sf.saxon.expr.parser.ContextItemStaticInfo;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.trans.XPathException;

/** Lets the watchdog stop the query, then evaluates its operand in whatever way Saxon asked for, tail calls included. */
final class DeadlineCheck extends WrappingExpression {
    private final Watchdog watchdog;
    private final boolean perItem;

    DeadlineCheck(Expression operand, Watchdog watchdog, boolean perItem) {
        super(operand);
        this.watchdog = watchdog;
        this.perItem = perItem;
    }

    @Override
    public Expression optimize(ExpressionVisitor visitor, ContextItemStaticInfo focus) throws XPathException {
        getOperand().optimize(visitor, focus);
        return this;
    }

    @Override
    public boolean isLiftable(boolean forStreaming) {
        return false;
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return new DeadlineCheck(getBaseExpression().copy(rebindings), watchdog, perItem);
    }

    @Override
    public String getExpressionName() {
        return "deadlineCheck";
    }

    /** Messages quote the user's code. */
    @Override
    public String toShortString() {
        return getBaseExpression().toShortString();
    }

    @Override
    public String toString() {
        return getBaseExpression().toString();
    }

    @Override
    public int getImplementationMethod() {
        return getBaseExpression().getImplementationMethod();
    }

    @Override
    public Item evaluateItem(XPathContext context) throws XPathException {
        return makeElaborator().elaborateForItem().eval(context);
    }

    @Override
    public boolean effectiveBooleanValue(XPathContext context) throws XPathException {
        return makeElaborator().elaborateForBoolean().eval(context);
    }

    @Override
    public void process(Outputter output, XPathContext context) throws XPathException {
        dispatchTailCall(makeElaborator().elaborateForPush().processLeavingTail(output, context));
    }

    @Override
    public Elaborator getElaborator() {
        Elaborator inner = getBaseExpression().makeElaborator();
        return perItem ? new EachItem(inner) : new Once(inner);
    }

    private Error located(Error stop, XPathContext context) {
        Diagnostics.noteStop(stop, getBaseExpression().getLocation(), context);
        return stop;
    }

    private void check(XPathContext context) {
        try {
            watchdog.check();
        } catch (Watchdog.Unwind stop) {
            throw located(stop, context);
        }
    }

    private final class EachItem extends PullElaborator {
        private final Elaborator inner;

        EachItem(Elaborator inner) {
            this.inner = inner;
        }

        @Override
        public PullEvaluator elaborateForPull() {
            PullEvaluator pull = inner.elaborateForPull();
            return context -> {
                SequenceIterator items = pull.iterate(context);
                return () -> {
                    check(context);
                    return items.next();
                };
            };
        }
    }

    /** It also locates a stop within the operand, where the store or a parser may have checked the deadline. */
    private final class Once extends Elaborator {
        private final Elaborator inner;

        Once(Elaborator inner) {
            this.inner = inner;
        }

        @Override
        public SequenceEvaluator eagerly() {
            return checked(inner.eagerly());
        }

        @Override
        public SequenceEvaluator lazily(boolean repeatable, boolean required) {
            return checked(inner.lazily(repeatable, required));
        }

        private SequenceEvaluator checked(SequenceEvaluator evaluator) {
            return context -> {
                try {
                    watchdog.check();
                    return evaluator.evaluate(context);
                } catch (Watchdog.Unwind | OutOfMemoryError stop) {
                    throw located(stop, context);
                }
            };
        }

        @Override
        public PullEvaluator elaborateForPull() {
            PullEvaluator evaluator = inner.elaborateForPull();
            return context -> {
                try {
                    watchdog.check();
                    return evaluator.iterate(context);
                } catch (Watchdog.Unwind | OutOfMemoryError stop) {
                    throw located(stop, context);
                }
            };
        }

        @Override
        public PushEvaluator elaborateForPush() {
            PushEvaluator evaluator = inner.elaborateForPush();
            return (output, context) -> {
                try {
                    watchdog.check();
                    return evaluator.processLeavingTail(output, context);
                } catch (Watchdog.Unwind | OutOfMemoryError stop) {
                    throw located(stop, context);
                }
            };
        }

        @Override
        public ItemEvaluator elaborateForItem() {
            ItemEvaluator evaluator = inner.elaborateForItem();
            return context -> {
                try {
                    watchdog.check();
                    return evaluator.eval(context);
                } catch (Watchdog.Unwind | OutOfMemoryError stop) {
                    throw located(stop, context);
                }
            };
        }

        @Override
        public BooleanEvaluator elaborateForBoolean() {
            BooleanEvaluator evaluator = inner.elaborateForBoolean();
            return context -> {
                try {
                    watchdog.check();
                    return evaluator.eval(context);
                } catch (Watchdog.Unwind | OutOfMemoryError stop) {
                    throw located(stop, context);
                }
            };
        }

        @Override
        public UnicodeStringEvaluator elaborateForUnicodeString(boolean zeroLengthWhenAbsent) {
            UnicodeStringEvaluator evaluator = inner.elaborateForUnicodeString(zeroLengthWhenAbsent);
            return context -> {
                try {
                    watchdog.check();
                    return evaluator.eval(context);
                } catch (Watchdog.Unwind | OutOfMemoryError stop) {
                    throw located(stop, context);
                }
            };
        }
    }
}
