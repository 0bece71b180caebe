package io.github.xqrest.application;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.exchange.Services;
import io.github.xqrest.routing.RouteTable;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.springframework.util.StringUtils;

/**
 * Everything that one load produced. Immutable; a request keeps the one that it began with.
 *
 * @param interceptors by point, then in running order
 * @param skippedRoutes how many routes the faulty modules declare
 */
public record Application(
        Services services,
        Codebase codebase,
        RouteTable routes,
        List<Interceptor> interceptors,
        List<Problem> problems,
        int skippedRoutes,
        Duration loadTime) {
    /** The problems file by file, each with its source line and what to do. */
    public String report() {
        Map<String, List<Problem>> byFile = problems.stream()
                .collect(Collectors.groupingBy(problem -> problem.origin().path(), TreeMap::new, Collectors.toList()));
        StringBuilder report = new StringBuilder(
                problems.size() + (problems.size() == 1 ? " problem" : " problems") + " in the XQuery application:\n");
        byFile.forEach((path, found) -> found.stream()
                .sorted(Comparator.comparingInt(problem -> problem.origin().line()))
                .forEach(problem -> {
                    String line = sourceLine(problem.origin());
                    report.append('\n')
                            .append(problem.origin())
                            .append(": ")
                            .append(problem.message())
                            .append('\n');
                    report.append(line.isEmpty() ? "" : "    | " + line + "\n")
                            .append("    ")
                            .append(problem.remedy())
                            .append('\n');
                }));
        return report.toString();
    }

    public String sourceLine(Origin origin) {
        if (origin.line() <= 0) {
            return "";
        }
        ModuleRoots.Entry file = codebase.engine().resources().roots().find(origin.path());
        String text = codebase.sources().stream()
                .filter(source -> source.path().equals(origin.path()))
                .map(ModuleSource::text)
                .findFirst()
                .orElseGet(() -> file == null ? "" : new String(file.bytes(), UTF_8));
        return StringUtils.truncate(
                text.lines().skip(origin.line() - 1L).findFirst().orElse("").strip(), 240);
    }
}
