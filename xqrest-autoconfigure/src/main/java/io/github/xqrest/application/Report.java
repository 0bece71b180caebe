package io.github.xqrest.application;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Formats the problems of a load, ordered so that a team can decide what to fix first. */
public final class Report {
    private static final int CAUSES_AT_THE_TOP = 25;

    private final Application application;
    private final List<Cause> causes;

    /**
     * The problems that share a message.
     *
     * @param routes the number of routes that this cause keeps from being served
     * @param routesAlone how many of those routes have no other cause
     * @param reached whether a route, guard or error handler reaches any of its places
     */
    public record Cause(
            String message, String remedy, List<Origin> places, int routes, int routesAlone, boolean reached) {}

    public Report(Application application) {
        this.application = application;
        List<Set<String>> lost = lostRoutes();
        Set<Problem> reached = reached();
        this.causes = application.problems().stream()
                .sorted(Comparator.comparing(Problem::origin))
                .collect(Collectors.groupingBy(Problem::message, LinkedHashMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(same -> new Cause(
                        same.getKey(),
                        same.getValue().get(0).remedy(),
                        same.getValue().stream().map(Problem::origin).distinct().toList(),
                        (int) lost.stream()
                                .filter(reasons -> reasons.contains(same.getKey()))
                                .count(),
                        (int) lost.stream()
                                .filter(Set.of(same.getKey())::equals)
                                .count(),
                        same.getValue().stream().anyMatch(reached::contains)))
                .sorted(Comparator.comparingInt(Cause::routes)
                        .thenComparingInt(Cause::routesAlone)
                        .thenComparing(Cause::reached)
                        .reversed())
                .toList();
    }

    /** Returns the causes, starting with the cause that blocks the most routes. */
    public List<Cause> causes() {
        return causes;
    }

    /** Returns the problem messages for each route that is skipped, or closed by a guard. */
    private List<Set<String>> lostRoutes() {
        List<Set<String>> lost = new ArrayList<>();
        application
                .skipped(Skipped.Kind.ROUTE)
                .forEach(route -> lost.add(messages(Stream.concat(Stream.of(route), guardsOver(route.path())))));
        application.routes().endpoints().stream()
                .map(endpoint -> messages(guardsOver(endpoint.path())))
                .filter(messages -> !messages.isEmpty())
                .forEach(lost::add);
        return lost;
    }

    private static Set<String> messages(Stream<Skipped> skipped) {
        return skipped.flatMap(one -> one.reasons().stream())
                .map(Problem::message)
                .collect(Collectors.toSet());
    }

    private Stream<Skipped> guardsOver(String path) {
        return application.skipped(Skipped.Kind.GUARD).stream()
                .filter(guard -> guard.path().isEmpty()
                        || Interceptor.covering(List.of(guard.path()), false).test(path));
    }

    /**
     * Returns the problems that a route reaches. A problem that the compiler did not find is in a route file or an annotation, so it
     * counts.
     */
    private Set<Problem> reached() {
        Set<Problem> reached = new HashSet<>(application.problems());
        reached.removeAll(application.faultsInCode());
        application.skipped().forEach(one -> reached.addAll(one.reasons()));
        return reached;
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder(summary());
        List<Cause> costly = causes.stream().filter(cause -> cause.routes > 0).toList();
        if (!costly.isEmpty()) {
            text.append("\nThe causes, by the routes that each costs (in brackets, those that have no other cause):\n");
            costly.stream()
                    .limit(CAUSES_AT_THE_TOP)
                    .forEach(cause -> text.append(
                            "%5d %-6s %s\n".formatted(cause.routes, "(" + cause.routesAlone + ")", cause.message)));
            if (costly.size() > CAUSES_AT_THE_TOP) {
                text.append("      and " + (costly.size() - CAUSES_AT_THE_TOP) + " more\n");
            }
        }
        section(text, "Where they are", causes.stream().filter(Cause::reached).map(this::described));
        section(text, "Routes that are not served", skipped(Skipped.Kind.ROUTE));
        section(text, "Paths that answer 503, because their guard did not load", skipped(Skipped.Kind.GUARD));
        section(text, "Error handlers that are not in use", skipped(Skipped.Kind.ERROR_HANDLER));
        section(
                text,
                "Functions that do not run at start-up or on their schedule",
                Stream.concat(skipped(Skipped.Kind.STARTUP), skipped(Skipped.Kind.SCHEDULED)));
        section(
                text,
                "Problems that no route reaches",
                causes.stream().filter(cause -> !cause.reached).map(this::described));
        section(
                text,
                "Warnings",
                application.warnings().stream()
                        .sorted(Comparator.comparing(Problem::origin))
                        .map(warning -> warning + "\n"));
        return text.toString();
    }

    private Stream<String> skipped(Skipped.Kind kind) {
        return application.skipped(kind).stream().map(Report::described);
    }

    private String summary() {
        long closed = application.routes().endpoints().stream()
                .filter(endpoint -> guardsOver(endpoint.path()).findAny().isPresent())
                .count();
        return counted(application.problems().size(), "problem") + " in the XQuery application. "
                + counted(application.routes().endpoints().size() - closed, "route") + " served, "
                + application.skippedRoutes() + " skipped"
                + (closed > 0 ? ", " + closed + " closed" : "") + ".\n";
    }

    private static String counted(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    private static void section(StringBuilder text, String title, Stream<String> entries) {
        String all = entries.collect(joining("\n"));
        text.append(all.isEmpty() ? "" : "\n" + title + ":\n\n" + all);
    }

    private String described(Cause cause) {
        StringBuilder text = new StringBuilder();
        for (Origin place : cause.places) {
            String line = application.sourceLine(place);
            text.append(place).append(": ").append(cause.message).append('\n');
            text.append(line.isEmpty() ? "" : "    | " + line + "\n");
        }
        return text.append("    ").append(cause.remedy).append('\n').toString();
    }

    private static String described(Skipped skipped) {
        String path = skipped.kind() == Skipped.Kind.GUARD && skipped.path().isEmpty()
                ? "every XQuery route"
                : skipped.path();
        String title = Stream.of(
                        String.join(",", new TreeSet<>(skipped.methods())),
                        path,
                        skipped.handler(),
                        "(" + skipped.origin() + ")")
                .filter(part -> !part.isEmpty())
                .collect(joining(" "));
        return skipped.reasons().stream()
                .collect(Collectors.toMap(
                        Problem::message, Problem::origin, (first, later) -> first, LinkedHashMap::new))
                .entrySet()
                .stream()
                .map(reason -> "    " + reason.getKey() + " (" + reason.getValue() + ")\n")
                .collect(joining("", title + "\n", ""));
    }
}
