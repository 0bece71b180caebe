package io.github.xqrest.engine.compile;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Diagnostics;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Profiler;
import io.github.xqrest.engine.WrappingExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.TailCallLoop;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.ItemEvaluator;
import net.sf.saxon.expr.elab.PullElaborator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.elab.PushEvaluator;
import net.sf.saxon.expr.elab.SequenceEvaluator;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.TailCall;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.GroundedIterator;
import org.jspecify.annotations.Nullable;

/** The body of a function, with the clock of the {@link Profiler} around it. It is inserted only if the application may be profiled. */
final class ProfiledBody extends WrappingExpression {
    private final Profiler.Callee function;

    private interface Step<T extends @Nullable Object> {
        T run() throws XPathException;
    }

    private ProfiledBody(Expression body, Profiler.Callee function) {
        super(body);
        this.function = function;
    }

    static void insertInto(UserFunction function) {
        Location place = function.getBody().getLocation();
        Origin origin = new Origin(
                ModuleUris.pathOf(requireNonNullElse(place.getSystemId(), "")),
                function.getLineNumber() > 0 ? function.getLineNumber() : Math.max(0, place.getLineNumber()));
        String name = function.getFunctionName().hasURI(NamespaceUri.ANONYMOUS)
                ? "function"
                : function.getFunctionName().getDisplayName();
        Profiler.Callee callee = new Profiler.Callee(name + "#" + function.getArity(), origin);
        if (function.getBody() instanceof TailCallLoop loop) {
            loop.setBaseExpression(new ProfiledBody(loop.getBaseExpression(), callee));
        } else {
            function.setBody(new ProfiledBody(function.getBody(), callee));
        }
    }

    static void insertInto(GlobalVariable variable) {
        Origin origin = new Origin(
                ModuleUris.pathOf(requireNonNullElse(variable.getSystemId(), "")),
                Math.max(0, variable.getLineNumber()));
        variable.setBody(new ProfiledBody(
                variable.getBody(),
                new Profiler.Callee("$" + variable.getVariableQName().getDisplayName(), origin)));
    }

    private <T extends @Nullable Object> T timed(boolean isCall, Step<T> step) throws XPathException {
        Profiler profiler = Diagnostics.currentProfiler();
        if (profiler == null) {
            return step.run();
        }
        profiler.enter(function, isCall);
        try {
            return step.run();
        } finally {
            profiler.leave();
        }
    }

    /** A sequence that an index can still narrow must stay as it is, so reading it counts for the function that does. */
    private SequenceIterator timed(SequenceIterator items) {
        if (Diagnostics.currentProfiler() == null
                || (items instanceof GroundedIterator grounded && grounded.isActuallyGrounded())) {
            return items;
        }
        return () -> {
            try {
                return this.<@Nullable Item>timed(false, items::next);
            } catch (XPathException error) {
                throw new UncheckedXPathException(error);
            }
        };
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return new ProfiledBody(getBaseExpression().copy(rebindings), function);
    }

    @Override
    public String getExpressionName() {
        return "profiledBody";
    }

    @Override
    public Elaborator getElaborator() {
        Elaborator body = getBaseExpression().makeElaborator();
        return new PullElaborator() {
            @Override
            public SequenceEvaluator eagerly() {
                SequenceEvaluator evaluator = body.eagerly();
                return context -> timed(true, () -> evaluator.evaluate(context));
            }

            @Override
            public SequenceEvaluator lazily(boolean repeatable, boolean required) {
                SequenceEvaluator evaluator = body.lazily(repeatable, required);
                return context -> timed(true, () -> evaluator.evaluate(context));
            }

            @Override
            public PullEvaluator elaborateForPull() {
                PullEvaluator evaluator = body.elaborateForPull();
                return context -> timed(timed(true, () -> evaluator.iterate(context)));
            }

            @Override
            public PushEvaluator elaborateForPush() {
                PushEvaluator evaluator = body.elaborateForPush();
                return (output, context) -> ProfiledBody.this.<@Nullable TailCall>timed(
                        true, () -> evaluator.processLeavingTail(output, context));
            }

            @Override
            public ItemEvaluator elaborateForItem() {
                ItemEvaluator evaluator = body.elaborateForItem();
                return context -> ProfiledBody.this.<@Nullable Item>timed(true, () -> evaluator.eval(context));
            }
        };
    }
}
