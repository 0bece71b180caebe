package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.functions.QuerySource;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.jobs.queue.BackgroundJob;
import io.github.xqrest.jobs.queue.JobOptions;
import io.github.xqrest.jobs.queue.JobWaiter;
import io.github.xqrest.jobs.queue.KeptValue;
import io.github.xqrest.jobs.queue.Schedule;
import io.github.xqrest.jobs.queue.Task;
import io.github.xqrest.work.UnitOfWork;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.stream.Stream;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * BaseX's module for jobs.
 *
 * @param prefix {@code job}, or {@code jobs} as in BaseX 9. It names the module and its errors
 */
record JobFunctions(String prefix, JobWaiter jobs, LibraryContext context) {
    private static final String ARGUMENTS = "[, $bindings as map(*)?, $options as map(*)?]) as xs:string";

    /** The id of a unit of work that is no job. */
    private record OwnId(String id) {}

    Library library() {
        EvalFunctions queries = new EvalFunctions(context.xml(), context.resources());
        Library library = new Library(Namespaces.basex(prefix))
                .returningOnlyData()
                .with(new SpecialForm.RunsCode(), "execute", "result")
                .effect("eval($query as xs:anyAtomicType" + ARGUMENTS, call -> start(queries.given(call), call))
                .effect(
                        "execute($query as xs:anyAtomicType[, $bindings as map(*)?]) as item()*",
                        call -> jobs.execute(
                                taskOf(queries.given(call), new FunctionOptions(prefix + ":execute", Map.of()), call),
                                UnitOfWork.of(call)))
                .action("wait($id as xs:string)", this::await)
                .effect("finished($id as xs:string) as xs:boolean", this::finished)
                .effect("result($id as xs:string[, $options as map(*)?]) as item()*", this::result)
                .action("remove($id as xs:string[, $options as map(*)?])", this::remove)
                .effect("current() as xs:string", call -> Values.string(currentId(call)))
                .effect(
                        "list() as xs:string*",
                        call -> Values.strings(Values.each(jobs.queue().all(), BackgroundJob::id)))
                .effect("list-details([$id as xs:string?]) as element(job)*", this::details)
                .effect("bindings($id as xs:string) as map(*)", this::bindings);
        return prefix.equals("job")
                ? library
                : library.effect("invoke($uri as xs:string" + ARGUMENTS, call -> start(queries.named(call), call))
                        .adopting(library, Map.of("stop", "remove"));
    }

    private GroundedValue start(QuerySource query, Call call) {
        FunctionOptions given = new FunctionOptions(
                prefix + ":eval",
                call.entries(2),
                "cache",
                "start",
                "interval",
                "end",
                "base-uri",
                "id",
                "log",
                "service",
                "timeout");
        if (given.flag("service")) {
            throw given.refusal("service", "A job ends with its instance. Mark a function with %xqrest:scheduled.");
        }
        Schedule schedule = new JobTimes(given, prefix, ZonedDateTime.now(ZoneId.systemDefault())).schedule();
        if (given.flag("cache") && schedule.repeats()) {
            throw QueryException.of(prefix + ":options", "A job with an interval cannot cache its result.");
        }
        JobOptions options =
                new JobOptions(given.text("id"), schedule, given.flag("cache"), JobOptions.TimeLimit.of(given), false);
        BackgroundJob job = jobs.queue().submit(taskOf(query, given, call), options, UnitOfWork.of(call));
        if (given.text("log") != null) {
            context.log().write(call, "info", Values.string("Job " + job.id() + ": " + given.text("log")));
        }
        return Values.string(job.id());
    }

    private static Task taskOf(QuerySource query, FunctionOptions options, Call call) {
        return Task.ofQuery(
                query.text(),
                call.value(1),
                call,
                (codebase, bindings) ->
                        EvalFunctions.run(EvalFunctions.compile(codebase, query, options), bindings.head()));
    }

    private static String currentId(Call call) {
        BackgroundJob job = BackgroundJob.of(call);
        return job != null
                ? job.id()
                : UnitOfWork.of(call).retries().acrossAttempts(OwnId.class, () -> new OwnId(BackgroundJob.newId())).id;
    }

    private @Nullable BackgroundJob observed(Call call) {
        return jobs.observe(call.string(0), UnitOfWork.of(call));
    }

    private void await(Call call) {
        if (call.string(0).equals(currentId(call))) {
            throw QueryException.of(prefix + ":self", "A job cannot wait for itself.");
        }
        BackgroundJob job = observed(call);
        if (job != null) {
            jobs.await(job, UnitOfWork.of(call));
        }
    }

    /** A repeated job counts as finished between its runs. */
    private GroundedValue finished(Call call) {
        BackgroundJob job = observed(call);
        return Values.bool(
                job == null
                        ? !call.string(0).equals(currentId(call))
                        : job.hasEnded() || (job.options().schedule().repeats() && job.next() != null));
    }

    private GroundedValue result(Call call) {
        boolean keeps = new FunctionOptions(prefix + ":result", call.entries(1), "keep").flag("keep");
        BackgroundJob job = observed(call);
        if (job == null || !job.options().keepsResult()) {
            return Values.EMPTY;
        }
        if (!job.hasEnded()) {
            throw QueryException.of(prefix + ":running", "The job " + job.id() + " has no result yet.");
        }
        if (!keeps) {
            UnitOfWork.of(call).markNotRetryable();
            jobs.queue().remove(job);
        }
        return JobWaiter.resultOf(job, UnitOfWork.of(call));
    }

    /** No job is a service, so that option has nothing to do. */
    private void remove(Call call) {
        new FunctionOptions(prefix + ":remove", call.entries(1), "service").flag("service");
        BackgroundJob job = jobs.queue().find(call.string(0));
        if (job != null) {
            UnitOfWork.of(call).markNotRetryable();
            jobs.queue().remove(job);
        }
    }

    private GroundedValue bindings(Call call) {
        BackgroundJob job = jobs.queue().find(call.string(0));
        KeptValue arguments = job == null ? null : job.task().arguments();
        return arguments != null && arguments.in(context.xml()).head() instanceof MapItem map
                ? map
                : Values.map(Map.of());
    }

    private GroundedValue details(Call call) {
        Stream<BackgroundJob> listed =
                call.isEmpty(0) ? jobs.queue().all().stream() : Stream.ofNullable(observed(call));
        return Values.sequence(listed.map(this::details).toList());
    }

    private NodeInfo details(BackgroundJob job) {
        Schedule schedule = job.options().schedule();
        BackgroundJob.Progress progress = job.progress();
        TreeBuilder tree = context.xml()
                .tree()
                .start("job")
                .attribute("id", job.id())
                .attribute("type", "QueryJob")
                .attribute("state", stateOf(job))
                .attribute("user", job.userName())
                .attribute("duration", job.duration().truncatedTo(ChronoUnit.MILLIS))
                .attribute("start", inMillis(job.next()))
                .attribute("end", inMillis(schedule.end()))
                .attribute("interval", schedule.interval())
                .attribute("time", inMillis(job.created()));
        if (progress != null) {
            tree.attribute("done", progress.done())
                    .attribute("total", progress.total())
                    .attribute("message", progress.message());
        }
        return tree.text(job.task().text()).end().element();
    }

    private static @Nullable Instant inMillis(@Nullable Instant time) {
        return time == null ? null : time.truncatedTo(ChronoUnit.MILLIS);
    }

    private static String stateOf(BackgroundJob job) {
        return switch (job.state()) {
            case HELD, SCHEDULED, PAUSED -> "scheduled";
            case QUEUED -> "queued";
            case RUNNING -> "running";
            case DONE, FAILED, CANCELLED -> "cached";
        };
    }
}
