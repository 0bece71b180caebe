package io.github.xqrest.web;

import static io.github.xqrest.web.DeveloperPage.text;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.application.Application;
import io.github.xqrest.engine.Profiler;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.Locale;
import java.util.Objects;
import org.springframework.util.StringUtils;

/**
 * An HTML page that shows a developer where the time of one request has gone.
 *
 * @param request its method and path
 * @param bytes the size of the route's answer
 */
record ProfilePage(Application application, Profiler profiler, String request, int status, long bytes, Duration took) {
    private static final int MOST_FUNCTIONS = 100;
    private static final int MAX_LINE_LENGTH = 200;

    void send(HttpServletResponse response) throws IOException {
        long inFunctions = profiler.functions().values().stream()
                .mapToLong(Profiler.Calls::own)
                .sum();
        String html = DeveloperPage.head("Profile of " + request, "profile")
                + "<p>Status %d, %s bytes. The request took %s ms, of which %s ms were in functions. The rest is routing, serializing and the commit.</p>"
                        .formatted(status, number(bytes), millis(took.toNanos()), millis(inFunctions))
                + functions(inFunctions)
                + documents()
                + "<footer>This page is sent only while xqrest.profiler.enabled is on. Measuring slows small functions down,"
                + " and the first requests after a start or a reload are slower than later ones.</footer></main></html>";
        DeveloperPage.send(html, HttpServletResponse.SC_OK, response);
    }

    private String functions(long all) {
        String rows = profiler.functions().entrySet().stream()
                .sorted(Comparator.comparingLong(
                        function -> -function.getValue().own()))
                .limit(MOST_FUNCTIONS)
                .map(function -> {
                    Profiler.Calls calls = function.getValue();
                    return "<tr><td><code>%s</code><br><small>%s</small><td class=n>%s<td class=n>%s<td class=n>%s<td><meter max=%d value=%d></meter>"
                            .formatted(
                                    text(function.getKey().name()),
                                    text(Objects.toString(function.getKey().origin(), "built in, or Java")),
                                    number(calls.count()),
                                    millis(calls.total()),
                                    millis(calls.own()),
                                    Math.max(1, all),
                                    calls.own());
                })
                .collect(joining());
        return "<section><h2>Functions, the slowest first</h2><table><tr><th>Function<th class=n>Calls<th class=n>Total, ms<th class=n>Own, ms<th>Share"
                + rows + "</table></section>";
    }

    private String documents() {
        String rows = profiler.paths().entrySet().stream()
                .map(use -> "<tr><td><code>%s</code><br><small>%s</small><td class=n>%s<td><b class=%s>%4$s</b> %s"
                        .formatted(
                                text(StringUtils.truncate(
                                        application.sourceLine(use.getKey().origin()), MAX_LINE_LENGTH)),
                                text(use.getKey().origin().toString()),
                                number(use.getValue()),
                                use.getKey().indexed() ? "Index" : "Scan",
                                text(use.getKey().test())))
                .collect(joining());
        return "<section><h2>Stored documents</h2><p>%s read. %s had to be parsed, %s of them for lack of an index.</p>"
                        .formatted(number(profiler.documents()), number(profiler.parsed()), number(profiler.scanned()))
                + (rows.isEmpty() ? "" : "<table><tr><th>Path<th class=n>Times<th>How" + rows + "</table>")
                + "</section>";
    }

    private static String number(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }

    private static String millis(long nanos) {
        return String.format(Locale.ROOT, "%,.1f", nanos / 1e6);
    }
}
