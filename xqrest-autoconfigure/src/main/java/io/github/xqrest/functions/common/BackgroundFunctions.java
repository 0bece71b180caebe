package io.github.xqrest.functions.common;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.DetachedFunction;
import io.github.xqrest.engine.index.DeferredPath;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.jobs.queue.BackgroundJob;
import io.github.xqrest.jobs.queue.JobOptions;
import io.github.xqrest.jobs.queue.JobWaiter;
import io.github.xqrest.jobs.queue.KeptValue;
import io.github.xqrest.jobs.queue.Schedule;
import io.github.xqrest.jobs.queue.Task;
import io.github.xqrest.work.Batches;
import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;

/** xqrest's own functions for work in the background. */
public record BackgroundFunctions(JobWaiter jobs) {
    /** This many documents stay below the number at which PostgreSQL's locks escalate to a whole database. */
    private static final int USUAL_BATCH = 100;

    private static final Duration USUAL_BATCH_TIME = Duration.ofMillis(500);

    public Library library() {
        return new Library(Namespaces.XQREST)
                .returningOnlyData()
                .with(new SpecialForm.Detaches(), "spawn", "in-batches")
                .effect("spawn($function as function(*)[, $options as map(*)?]) as xs:string", this::spawn)
                .effect("job($id as xs:string) as map(*)?", this::describe)
                .effect(
                        "in-batches($items as item()*, $action as function(*)[, $size as xs:integer?]) as item()*",
                        BackgroundFunctions::inBatches)
                .action(
                        "progress($done as xs:integer[, $total as xs:integer?, $message as xs:string?])",
                        call -> report(
                                call,
                                new BackgroundJob.Progress(
                                        call.longValue(0, 0),
                                        call.isEmpty(1) ? null : call.longValue(1, 0),
                                        call.optionalString(2))));
    }

    private GroundedValue spawn(Call call) {
        FunctionOptions given = new FunctionOptions("xqrest:spawn", call.entries(1), "id", "delay", "timeout");
        Instant start = Instant.now().plusMillis((long) (given.number("delay") * 1000));
        JobOptions options =
                new JobOptions(given.text("id"), Schedule.once(start), true, JobOptions.TimeLimit.of(given), false);
        return Values.string(jobs.queue()
                .submit(Task.ofFunction((FunctionItem) call.item(0), call), options, UnitOfWork.of(call))
                .id());
    }

    private GroundedValue describe(Call call) {
        BackgroundJob job = jobs.queue().find(call.string(0));
        if (job == null) {
            return Values.EMPTY;
        }
        Map<String, GroundedValue> entries = new LinkedHashMap<>();
        BackgroundJob.State state = job.state();
        entries.put("id", Values.string(job.id()));
        entries.put("state", Values.string(state.name().toLowerCase(Locale.ROOT)));
        entries.put("user", Values.optional(job.userName()));
        BackgroundJob.Progress progress = job.progress();
        if (progress != null) {
            entries.put("done", Values.integer(progress.done()));
            entries.put("total", progress.total() == null ? Values.EMPTY : Values.integer(progress.total()));
            entries.put("message", Values.optional(progress.message()));
        }
        BackgroundJob.Outcome outcome = job.outcome();
        if (state == BackgroundJob.State.DONE) {
            entries.put("result", JobWaiter.resultOf(job, UnitOfWork.of(call)));
        } else if (outcome != null && outcome.failure() != null) {
            entries.put(
                    "error", Values.string(requireNonNullElse(outcome.failure().getMessage(), "")));
        }
        entries.values().removeIf(value -> value.head() == null);
        return Values.map(entries);
    }

    private static void report(Call call, BackgroundJob.Progress progress) {
        BackgroundJob job = BackgroundJob.of(call);
        if (job != null) {
            job.report(progress);
        }
    }

    private static GroundedValue inBatches(Call call) {
        if (Exchange.ofIfAny(call) != null) {
            throw QueryException.of(
                    "xqrest:batches", "A request is one transaction. Call xqrest:in-batches within xqrest:spawn.");
        }
        long size = call.longValue(2, USUAL_BATCH);
        if (size < 1) {
            throw QueryException.of("xqrest:batches", "A batch has at least one item, not " + size + ".");
        }
        GroundedValue items = DeferredPath.inMemory(call.value(0));
        DetachedFunction action = new DetachedFunction((FunctionItem) call.item(1), call);
        Batches batches = Batches.afterCommitting(UnitOfWork.of(call));
        List<GroundedValue> results = new ArrayList<>();
        while (true) {
            int from = results.size();
            report(call, new BackgroundJob.Progress(from, (long) items.getLength(), null));
            if (from == items.getLength()) {
                return Values.flat(results);
            }
            GroundedValue next = items.subsequence(from, (int) Math.min(size, items.getLength() - from));
            results.addAll(batches.run(() -> runBatch(next, action, call)));
        }
    }

    /** Returns a result for each item that it has handled. A batch of the usual size ends early if it is slow. */
    private static List<GroundedValue> runBatch(GroundedValue items, DetachedFunction action, Call call) {
        Function<List<GroundedValue>, GroundedValue> function = action.forTransaction();
        Xml xml = action.codebase().engine().xml();
        long start = System.nanoTime();
        List<GroundedValue> results = new ArrayList<>();
        for (Item item : Values.items(items)) {
            Watchdog.unwindIfStopped();
            results.add(new KeptValue(function.apply(List.of(item)), xml).in(xml));
            if (call.isEmpty(2) && System.nanoTime() - start > USUAL_BATCH_TIME.toNanos()) {
                break;
            }
        }
        return results;
    }
}
