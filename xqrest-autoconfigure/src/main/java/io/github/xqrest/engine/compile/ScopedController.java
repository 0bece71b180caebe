package io.github.xqrest.engine.compile;

import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.Supplier;
import net.sf.saxon.Controller;
import net.sf.saxon.expr.XPathContextMajor;
import net.sf.saxon.expr.instruct.Executable;
import net.sf.saxon.query.DynamicQueryContext;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * Holds the global variables and the time of one run of a program. A function item keeps the controller under which it was made. Within a
 * {@link Scope}, an older controller hands over to a fresh copy, so that a {@link DetachedFunction} sees nothing of an earlier transaction.
 */
final class ScopedController extends Controller {
    private static final ThreadLocal<@Nullable Scope> CURRENT = new ThreadLocal<>();

    private final @Nullable Scope scope = CURRENT.get();
    private final DynamicQueryContext arguments;

    static final class Scope {
        private final Map<ScopedController, ScopedController> copies = new IdentityHashMap<>(2);

        <T> T within(Supplier<T> evaluation) {
            Scope outer = CURRENT.get();
            CURRENT.set(this);
            try {
                return evaluation.get();
            } finally {
                CURRENT.set(outer);
            }
        }
    }

    /** @param arguments has the external variables and the context item */
    ScopedController(Executable program, DynamicQueryContext arguments) throws XPathException {
        super(program.getConfiguration(), program);
        this.arguments = arguments;
        arguments.initializeController(this);
    }

    @Override
    public XPathContextMajor newXPathContext() {
        Scope current = CURRENT.get();
        if (current == null || current == scope) {
            return super.newXPathContext();
        }
        ScopedController copy = current.copies.get(this);
        if (copy == null) {
            try {
                copy = new ScopedController(getExecutable(), arguments);
            } catch (XPathException error) {
                throw new UncheckedXPathException(error);
            }
            current.copies.put(this, copy);
        }
        return copy.newXPathContext();
    }
}
