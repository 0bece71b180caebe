package io.github.xqrest.restxq;

import io.github.xqrest.application.Job;
import io.github.xqrest.application.Loading;
import io.github.xqrest.application.Skipped;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.resources.DocumentSource;
import io.github.xqrest.engine.syntax.WrittenAnnotation;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.support.CronExpression;
import org.springframework.util.StringUtils;

/** Reads {@code %xqrest:startup} and {@code %xqrest:scheduled}. */
record JobReader(Loading loading, UnaryOperator<String> placeholders) {

    private static final Map<String, Skipped.Kind> KINDS =
            Map.of("startup", Skipped.Kind.STARTUP, "scheduled", Skipped.Kind.SCHEDULED);

    static boolean isJob(DeclaredFunction function) {
        return KINDS.keySet().stream()
                .anyMatch(name -> !function.annotations(Namespaces.XQREST, name).isEmpty());
    }

    static void refuseStrayOnce(Declaration declaration) {
        if (!isJob(declaration.function())) {
            declaration
                    .function()
                    .annotations(Namespaces.XQREST, "once")
                    .forEach(once -> declaration.fault(
                            once, once + " has no effect without %xqrest:scheduled.", "Add a schedule, or remove it."));
        }
    }

    void read(Declaration declaration) {
        DeclaredFunction function = declaration.function();
        List<Job> jobs = new ArrayList<>();
        Duration timeout = declaration.timeout();
        for (DeclaredFunction.Annotation annotation : function.annotations()) {
            if (annotation.is(Namespaces.XQREST, "startup") && declaration.hasValues(annotation, 0, 0)) {
                jobs.add(new Job.AtStart(function, declaration.order(), timeout));
            } else if (annotation.is(Namespaces.XQREST, "scheduled") && declaration.hasValues(annotation, 1, 2)) {
                declaration.attempt(
                        annotation.origin(),
                        "It takes six fields, seconds first, and then perhaps a time zone: (\"0 30 2 * * *\", \"Europe/Paris\"). A ${property} in them has to be set.",
                        () -> jobs.addAll(scheduled(function, annotation.strings(), timeout)));
            } else if (annotation.is(Namespaces.XQREST, "once")) {
                checkOnce(annotation, declaration);
            } else if (WrittenAnnotation.controlsRouting(annotation.name().getURI())
                    && !declaration.hasFaultyAnnotations()
                    && !annotation.is(Namespaces.XQREST, "timeout")
                    && !(annotation.is(Namespaces.XQREST, "order")
                            && !function.annotations(Namespaces.XQREST, "startup")
                                    .isEmpty())) {
                declaration.fault(
                        annotation,
                        annotation + " has no effect on a function that runs without a request.",
                        "Put it on another function, which may call this one.");
            }
        }
        if (!function.parameters().isEmpty()) {
            declaration.fault(
                    function.origin(),
                    function + " runs without a request, so nothing gives it arguments.",
                    "Remove its parameters.");
        }
        if (declaration.isFaulty()) {
            function.annotations()
                    .forEach(annotation -> skip(
                            annotation.name().getURI(),
                            annotation.name().getLocalPart(),
                            function.toString(),
                            function.origin(),
                            declaration.faults()));
        } else {
            jobs.forEach(loading::add);
        }
    }

    private void checkOnce(DeclaredFunction.Annotation once, Declaration declaration) {
        declaration.hasValues(once, 0, 0);
        if (!declaration.function().annotations(Namespaces.XQREST, "startup").isEmpty()) {
            declaration.fault(
                    once,
                    once + " has no effect on a start-up function.",
                    "Have the function check whether its work has been done. Those that write take turns.");
        } else if (loading.codebase().engine().resources().store() == null) {
            declaration.fault(
                    once,
                    once + " needs the store, through which the instances agree.",
                    DocumentSource.HOW_TO_HAVE_ONE);
        }
    }

    /** Returns no job for the schedule {@code -}, by which a property switches a job off. */
    private List<Job> scheduled(DeclaredFunction function, List<String> values, @Nullable Duration timeout) {
        String cron = placeholders.apply(values.get(0)).strip();
        if (cron.equals("-")) {
            return List.of();
        }
        CronExpression.parse(cron);
        ZoneId zone = values.size() == 1
                ? ZoneId.systemDefault()
                : StringUtils.parseTimeZoneString(placeholders.apply(values.get(1)))
                        .toZoneId();
        return List.of(new Job.Scheduled(
                function,
                cron,
                zone,
                !function.annotations(Namespaces.XQREST, "once").isEmpty(),
                timeout));
    }

    /** Lists a job as skipped, if the annotation declares a job. */
    void skip(@Nullable String namespace, String name, String function, Origin origin, List<Problem> reasons) {
        Skipped.Kind kind = KINDS.get(name);
        if (kind != null && Namespaces.XQREST.equals(namespace)) {
            loading.skip(new Skipped(kind, "", Set.of(), function, origin, reasons));
        }
    }
}
