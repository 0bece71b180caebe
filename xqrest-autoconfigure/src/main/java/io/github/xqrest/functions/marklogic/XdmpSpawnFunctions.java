package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.jobs.queue.JobOptions;
import io.github.xqrest.jobs.queue.JobWaiter;
import io.github.xqrest.jobs.queue.KeptValue;
import io.github.xqrest.jobs.queue.Task;
import io.github.xqrest.work.UnitOfWork;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;

/** MarkLogic's functions that run code in the background. */
record XdmpSpawnFunctions(JobWaiter jobs) {
    Library library() {
        return new Library(Namespaces.XDMP)
                .returningOnlyData()
                .with(new SpecialForm.Detaches(), "spawn-function")
                .effect(
                        "spawn($module as xs:string[, $variables as item()*, $options as item()?]) as item()*",
                        call -> spawn("xdmp:spawn", ofModule(call), 2, call))
                .effect(
                        "spawn-function($function as function(*)[, $options as item()?]) as item()*",
                        call -> spawn(
                                "xdmp:spawn-function", Task.ofFunction((FunctionItem) call.item(0), call), 1, call));
    }

    private static Task ofModule(Call call) {
        CompiledModule module = XdmpCallFunctions.mainModule(call);
        String path = module.source().path();
        KeptValue variables = new KeptValue(
                Values.map(XdmpCallFunctions.variables(call)),
                module.codebase().engine().xml());
        return new Task(
                "job",
                path,
                "",
                path,
                variables,
                module.codebase(),
                codebase -> module.run(
                        Values.entries(variables.in(codebase.engine().xml()).head())));
    }

    /** Each job has a transaction of its own that may write, and all have one priority, so the options on these change nothing. */
    private GroundedValue spawn(String function, Task task, int index, Call call) {
        FunctionOptions options = XdmpOptions.of(
                function,
                call.optionalItem(index),
                "result",
                "priority",
                "isolation",
                "prevent-deadlocks",
                "transaction-mode",
                "update",
                "commit",
                "ignore-amps");
        if (options.flag("result")) {
            return jobs.execute(task, UnitOfWork.of(call));
        }
        jobs.queue().submit(task, JobOptions.now(false), UnitOfWork.of(call));
        return Values.EMPTY;
    }
}
