package io.github.xqrest.jobs.queue;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.DetachedFunction;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import org.jspecify.annotations.Nullable;

/**
 * The code of a job.
 *
 * @param point {@code job}, {@code scheduled} or {@code startup}. With the module and the function, it tags the job's observation
 * @param text the query, or else what names the code
 * @param codebase null for the codebase that is being served when the job runs
 */
public record Task(
        String point,
        String module,
        String function,
        String text,
        @Nullable KeptValue arguments,
        @Nullable Codebase codebase,
        Function<Codebase, GroundedValue> code) {

    /** Makes the task of a function item, which stays on the code that has made it. */
    public static Task ofFunction(FunctionItem function, Call call) {
        if (function.getArity() != 0) {
            throw QueryException.of("err:XPTY0004", "The function of a job cannot have parameters.");
        }
        DetachedFunction detached = new DetachedFunction(function, call);
        StructuredQName name = function.getFunctionName();
        String named = name == null || name.hasURI(NamespaceUri.ANONYMOUS) ? "" : name.getLocalPart();
        return new Task(
                "job",
                moduleOf(call),
                named,
                named.isEmpty() ? "function" : named,
                null,
                detached.codebase(),
                codebase -> detached.forTransaction().apply(List.of()));
    }

    /** Makes the task of code that is compiled when it runs, and so follows a reload. It is given a copy of the arguments. */
    public static Task ofQuery(
            String text, GroundedValue arguments, Call call, BiFunction<Codebase, GroundedValue, GroundedValue> code) {
        KeptValue kept = new KeptValue(arguments, Codebase.of(call).engine().xml());
        return new Task(
                "job",
                moduleOf(call),
                "",
                text,
                kept,
                null,
                codebase -> code.apply(codebase, kept.in(codebase.engine().xml())));
    }

    /** Evaluated code can have any base URI, and the tags of an observation must be few. */
    private static String moduleOf(Call call) {
        String path = ModuleUris.pathOf(call.baseUri());
        return Codebase.of(call).sources().stream()
                        .anyMatch(source -> source.path().equals(path))
                ? path
                : "/(query)";
    }
}
