package io.github.xqrest.engine;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.limits.Deadline;
import java.util.List;
import java.util.stream.Stream;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.s9api.Location;
import org.jspecify.annotations.Nullable;

/** What one unit of work records for those who ask why it is slow. It outlasts the work's attempts, and belongs to its thread. */
public final class Diagnostics {
    /** Stands for the route of a job, or of a call from Java. */
    public static final String NO_ROUTE = "none";

    private String route = NO_ROUTE;
    private @Nullable Profiler profiler;
    private @Nullable Origin stoppedInPath;
    private List<Origin> stoppedAt = List.of();

    /** Returns those of the unit of work that runs on this thread, or null. */
    public static @Nullable Diagnostics current() {
        Deadline deadline = Deadline.current();
        return deadline != null && deadline.owner() instanceof Holder work ? work.diagnostics() : null;
    }

    /** Returns null unless the unit of work on this thread is being profiled. */
    public static @Nullable Profiler currentProfiler() {
        Diagnostics own = current();
        return own == null ? null : own.profiler;
    }

    public interface Holder {
        Diagnostics diagnostics();
    }

    /** Returns the template of the route that is being served. */
    public String route() {
        return route;
    }

    public void setRoute(String template) {
        route = template.isEmpty() ? NO_ROUTE : template;
    }

    /** Returns null unless the unit of work is being profiled. */
    public @Nullable Profiler profiler() {
        return profiler;
    }

    public void setProfiler(@Nullable Profiler own) {
        profiler = own;
    }

    /** Returns where the XQuery was when it ran out of time or memory, followed by the calls that led there. It may be empty. */
    public List<Origin> stoppedAt() {
        return stoppedAt;
    }

    /** Notes that a stop unwinds the reading of a lazy path, which knows its line but not its callers. */
    public static void noteStopInPath(Origin path) {
        Diagnostics own = current();
        if (own != null && own.stoppedInPath == null && isStopped()) {
            own.stoppedInPath = path;
        }
    }

    /** Called by each expression that an error unwinds, if that may be a stop. The innermost counts. */
    public static void noteStop(Error error, @Nullable Location place, XPathContext context) {
        Diagnostics own = current();
        if (own != null && own.stoppedAt.isEmpty() && (isStopped() || error instanceof OutOfMemoryError)) {
            own.stoppedAt = Stream.concat(
                            Stream.ofNullable(own.stoppedInPath), QueryException.stackAt(place, context).stream())
                    .distinct()
                    .toList();
        }
    }

    /** A part of the query that exceeds a limit of its own unwinds too, but the query goes on. */
    private static boolean isStopped() {
        return requireNonNull(Deadline.current()).hasStoppedForGood();
    }
}
