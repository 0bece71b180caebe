package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.update.WorkContext;
import java.util.List;
import java.util.function.Function;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;

/** A function item that is called in other transactions than the one that has made it, perhaps on another thread. */
public final class DetachedFunction {
    private final Codebase codebase;
    private final ScopedController controller;
    private final FunctionItem function;
    private final Call.Site site;

    /** The library of the called function must declare {@link SpecialForm.Detaches}. */
    public DetachedFunction(FunctionItem function, Call call) {
        if (!(call.controller() instanceof ScopedController scoped)) {
            throw QueryException.of("xqrest:unsupported", "A stylesheet cannot run a function in another transaction.");
        }
        this.codebase = Codebase.of(call);
        this.controller = scoped;
        this.function = function;
        this.site = (Call.Site) call.site();
    }

    public Codebase codebase() {
        return codebase;
    }

    /** Returns the means to call the function in one transaction. Its calls share one evaluation of the global variables. */
    public Function<List<GroundedValue>, GroundedValue> forTransaction() {
        ScopedController.Scope scope = new ScopedController.Scope();
        return arguments -> scope.within(() -> codebase.evaluate(() -> new Call(
                        new GroundedValue[0], controller.newXPathContext(), site, WorkContext.current(), codebase)
                .apply(function, arguments)));
    }
}
