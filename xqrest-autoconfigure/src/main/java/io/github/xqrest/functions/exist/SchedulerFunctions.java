package io.github.xqrest.functions.exist;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.functions.QuerySource;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.jobs.queue.BackgroundJob;
import io.github.xqrest.jobs.queue.JobOptions;
import io.github.xqrest.jobs.queue.JobQueue;
import io.github.xqrest.jobs.queue.Schedule;
import io.github.xqrest.jobs.queue.Task;
import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.springframework.scheduling.support.CronExpression;
import org.springframework.util.Assert;

/** eXist's {@code scheduler:} module, for jobs that are written in XQuery. */
record SchedulerFunctions(JobQueue queue, LibraryContext context) {
    private static final String SCHEDULER = Namespaces.exist("scheduler");
    private static final List<String> DAYS = List.of("SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT");

    /** A number of a day of the week, and not the count after a hash sign. */
    private static final Pattern DAY = Pattern.compile("(?<![#\\d])[1-7](?!\\d)");

    Library library() {
        return new Library(SCHEDULER)
                .returningOnlyData()
                .effect(
                        "schedule-xquery-periodic-job($query as xs:string, $period as xs:integer, $name as xs:string, $parameters as element()?, $delay as xs:integer, $repeat as xs:integer[, $unschedule as xs:boolean]) as xs:boolean",
                        call -> schedule(periodic(call), 6, call))
                .effect(
                        "schedule-xquery-cron-job($query as xs:string, $cron as xs:string, $name as xs:string[, $parameters as element()?, $unschedule as xs:boolean]) as xs:boolean",
                        call -> schedule(
                                new Schedule(Instant.now(), null, cronOf(call.string(1)), null, Long.MAX_VALUE),
                                4,
                                call))
                .effect("get-scheduled-jobs() as document-node()", call -> list())
                .irreversible(
                        "delete-scheduled-job($name as xs:string) as xs:boolean", call -> change(call, queue::remove))
                .irreversible(
                        "pause-scheduled-job($name as xs:string) as xs:boolean",
                        call -> change(call, job -> queue.setPaused(job, true)))
                .irreversible(
                        "resume-scheduled-job($name as xs:string) as xs:boolean",
                        call -> change(call, job -> queue.setPaused(job, false)));
    }

    private static Schedule periodic(Call call) {
        long repeat = call.longValue(5, 0);
        if (repeat != 0 && call.longValue(1, 0) < 1) {
            throw DatabaseTree.failure("The period of a job is at least one millisecond.");
        }
        return new Schedule(
                Instant.now().plusMillis(Math.max(0, call.longValue(4, 0))),
                repeat == 0 ? null : Duration.ofMillis(call.longValue(1, 0)),
                null,
                null,
                repeat < 0 || repeat == Long.MAX_VALUE ? Long.MAX_VALUE : repeat + 1);
    }

    /** Reads an expression of Quartz, which counts the days of the week from Sunday, where Spring counts from Monday. */
    private static CronExpression cronOf(String quartz) {
        List<String> fields = new ArrayList<>(List.of(quartz.strip().split("\\s+")));
        if (fields.size() == 7 && fields.get(6).equals("*")) {
            fields.remove(6);
        }
        try {
            Assert.isTrue(
                    fields.size() == 6 && !fields.get(5).contains("/"),
                    "It takes six fields, with no year and no step between the days of the week.");
            fields.set(5, DAY.matcher(fields.get(5)).replaceAll(day -> DAYS.get(Integer.parseInt(day.group()) - 1)));
            return CronExpression.parse(String.join(" ", fields));
        } catch (IllegalArgumentException invalid) {
            throw DatabaseTree.failure("The cron expression '" + quartz + "' cannot be used. " + invalid.getMessage());
        }
    }

    /** @param unschedule the index of the argument that says whether a failure ends the job */
    private GroundedValue schedule(Schedule schedule, int unschedule, Call call) {
        QuerySource query = QuerySource.read(call.string(0), call, context.resources());
        if (query == null) {
            throw DatabaseTree.failure("There is no query " + call.string(0) + ".");
        }
        Map<String, String> parameters = new HashMap<>();
        Nodes.elements((NodeInfo) call.optionalItem(3), "param")
                .forEach(one -> parameters.put(Nodes.attribute(one, "name", ""), Nodes.attribute(one, "value", "")));
        Task task =
                Task.ofQuery(call.string(0), Values.EMPTY, call, (codebase, none) -> run(query, parameters, codebase));
        JobOptions options = new JobOptions(
                call.string(2), schedule, false, null, call.isEmpty(unschedule) || call.isTrue(unschedule));
        try {
            queue.submit(task, options, UnitOfWork.of(call));
            return Values.bool(true);
        } catch (QueryException refused) {
            if (refused.code().getLocalPart().equals("id")) {
                return Values.bool(false);
            }
            throw refused;
        }
    }

    /** Each parameter is an external variable with the prefix {@code local}, unless the parameter {@code bindingPrefix} names another. */
    private static GroundedValue run(QuerySource query, Map<String, String> parameters, Codebase codebase) {
        CompiledModule module = CompileException.raising(() -> codebase.query(query.text(), query.base()));
        NamespaceUri namespace =
                module.namespaces().getURIForPrefix(parameters.getOrDefault("bindingPrefix", "local"), false);
        Map<String, GroundedValue> variables = new HashMap<>();
        parameters.forEach((name, value) -> variables.put("{" + namespace + "}" + name, Values.string(value)));
        return module.run(variables);
    }

    private GroundedValue change(Call call, Consumer<BackgroundJob> change) {
        BackgroundJob job = queue.find(call.string(0));
        if (job != null) {
            change.accept(job);
        }
        return Values.bool(job != null);
    }

    private NodeInfo list() {
        List<BackgroundJob> jobs = queue.unfinished();
        TreeBuilder tree =
                context.xml().tree().start(SCHEDULER, "scheduler:jobs").attribute("count", jobs.size());
        if (!jobs.isEmpty()) {
            tree.start(SCHEDULER, "scheduler:group").attribute("name", "eXist.User");
            jobs.forEach(job -> describe(job, tree));
            tree.end();
        }
        return tree.end().document();
    }

    private static void describe(BackgroundJob job, TreeBuilder tree) {
        Schedule schedule = job.options().schedule();
        Duration interval = schedule.interval();
        String state = switch (job.state()) {
            case PAUSED -> "PAUSED";
            case RUNNING -> "BLOCKED";
            case HELD, SCHEDULED, QUEUED -> "NORMAL";
            case DONE, FAILED, CANCELLED -> "COMPLETE";
        };
        tree.start(SCHEDULER, "scheduler:job")
                .attribute("name", job.id())
                .start(SCHEDULER, "scheduler:trigger")
                .attribute("name", job.id() + " Trigger")
                .leaf("", "expression", Objects.toString(interval == null ? schedule.cron() : interval.toMillis(), ""))
                .leaf("", "state", state)
                .leaf("", "start", schedule.start().toString())
                .leaf("", "end", Objects.toString(schedule.end(), ""))
                .leaf("", "previous", Objects.toString(job.started(), ""))
                .leaf("", "next", Objects.toString(job.next(), ""))
                .leaf("", "final", "")
                .end()
                .end();
    }
}
