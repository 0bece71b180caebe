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
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.util.StringUtils;

/**
 * The immutable result of one load. A request keeps the instance that it began with.
 *
 * @param interceptors sorted by point, then in running order
 * @param faultsInCode the subset of the problems that the compiler found
 */
public record Application(
        Services services,
        Codebase codebase,
        RouteTable routes,
        List<Interceptor> interceptors,
        List<Job> jobs,
        List<Problem> problems,
        Set<Problem> faultsInCode,
        List<Problem> warnings,
        List<Skipped> skipped,
        Duration loadTime) {
    @Override
    public List<Problem> warnings() {
        return Stream.concat(warnings.stream(), codebase.lateWarnings().stream())
                .toList();
    }

    public String report() {
        return new Report(this).toString();
    }

    public <T extends Job> List<T> jobs(Class<T> kind) {
        return jobs.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    public List<Skipped> skipped(Skipped.Kind kind) {
        return skipped.stream().filter(one -> one.kind() == kind).toList();
    }

    public int skippedRoutes() {
        return skipped(Skipped.Kind.ROUTE).size();
    }

    public String sourceLine(Origin origin) {
        List<String> lines = origin.line() <= 0 ? List.of() : sourceLines(origin);
        boolean exists = origin.line() > 0 && origin.line() <= lines.size();
        return exists ? StringUtils.truncate(lines.get(origin.line() - 1).strip(), 240) : "";
    }

    /** Returns all lines of the origin's file, or an empty list if the file is not part of the application. */
    public List<String> sourceLines(Origin origin) {
        ModuleRoots.Entry file = codebase.engine().resources().roots().find(origin.path());
        String text = codebase.sources().stream()
                .filter(source -> source.path().equals(origin.path()))
                .map(ModuleSource::text)
                .findFirst()
                .orElseGet(() -> file == null ? "" : new String(file.bytes(), UTF_8));
        return text.lines().toList();
    }
}
