package io.github.xqrest.web;

import static io.github.xqrest.web.DeveloperPage.text;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;

/** An HTML page that shows a developer what has gone wrong, with the source code. */
final class ErrorPage {

    private static final int LINES_AROUND = 3;
    private static final int MAX_PROBLEMS = 30;
    private static final int MAX_LINE_LENGTH = 400;
    private static final Map<String, String> REMEDIES = Map.of(
            "XPTY0004",
                    "A value is not of the type, or the number of items, that is needed here. Convert it, or change the declared type.",
            "FORG0001",
                    "The text is no value of that type. Test it with 'castable as', or give the parameter the type, so that a client gets 400.",
            "FODC0002", "Check the URI, and ask doc-available() first if the document may be missing.",
            "XPDY0002", "Start the path with a variable, doc() or collection().",
            "FOAR0001", "Test the divisor first.",
            "timeout",
                    "The query was here when its time ran out. Add ?xqrest-profile to the URL to see where the time goes.",
            "SXLM0001", "Check that the recursion ends.",
            "java",
                    "Java code has thrown this. Catch it with 'catch xqrest:java', or answer it in a @ControllerAdvice.");

    private final Application application;
    private final StringBuilder html = new StringBuilder();

    private ErrorPage(Application application, String title, String lead) {
        this.application = application;
        html.append(DeveloperPage.head(title, "failure")).append("<p>%s</p>".formatted(text(lead)));
    }

    /**
     * Returns whether reloading is on and the client is a browser. Browsers name {@code text/html}, while other clients accept anything.
     */
    static boolean isWanted(LiveApplication live, HttpServletRequest request) {
        return live.watchesFiles()
                && Objects.toString(request.getHeader(HttpHeaders.ACCEPT), "").contains(MediaType.TEXT_HTML_VALUE);
    }

    /** @param served the application still in service; problems that it has too are older than the edit, so they are listed last */
    static ErrorPage ofBrokenEdit(Application rejected, Application served) {
        Set<String> known = served.problems().stream().map(Problem::message).collect(Collectors.toSet());
        return new ErrorPage(
                        rejected,
                        "The XQuery does not load",
                        "Save a correction, and reload this page. Until then, other clients get the code that last worked.")
                .with(rejected.problems().stream()
                        .sorted(Comparator.comparing(problem -> known.contains(problem.message())))
                        .toList());
    }

    static ErrorPage ofSkipped(Application application, List<Problem> reasons) {
        return new ErrorPage(
                        application,
                        "This route is not served",
                        "Its code, or that of a guard before it, did not load.")
                .with(reasons);
    }

    static ErrorPage ofFailure(Application application, QueryException error, HttpServletRequest request) {
        ErrorPage page = new ErrorPage(
                application, "The XQuery has failed", request.getMethod() + " " + request.getRequestURI());
        page.section(
                error.code().getDisplayName() + ": " + error.description(),
                REMEDIES.getOrDefault(
                        error.code().getLocalPart(),
                        "Correct the code, or answer the error with try and catch, web:error() or a %rest:error function."),
                error.stack());
        return page;
    }

    private ErrorPage with(List<Problem> problems) {
        problems.stream()
                .limit(MAX_PROBLEMS)
                .forEach(problem -> section(problem.message(), problem.remedy(), List.of(problem.origin())));
        if (problems.size() > MAX_PROBLEMS) {
            html.append("<p>The log has " + (problems.size() - MAX_PROBLEMS) + " more.</p>");
        }
        return this;
    }

    /** @param places the place of the error, followed by the calls that led there */
    private void section(String message, String remedy, List<Origin> places) {
        html.append("<section><h2>%s</h2><p class=remedy>%s</p>".formatted(text(message), text(remedy)));
        for (int at = 0; at < places.size(); at++) {
            Origin place = places.get(at);
            html.append("<h3>%s%s</h3>".formatted(at == 0 ? "" : "Called from ", text(place.toString())));
            source(place, at == 0 ? LINES_AROUND : 1);
        }
        html.append("</section>");
    }

    private void source(Origin place, int around) {
        List<String> lines =
                place.line() > 0 && place.path().startsWith("/") ? application.sourceLines(place) : List.of();
        html.append(lines.isEmpty() ? "" : "<pre>");
        for (int line = Math.max(1, place.line() - around);
                line <= Math.min(lines.size(), place.line() + around);
                line++) {
            String tag = line == place.line() ? "mark" : "span";
            html.append("<%s data-line=%d>%s</%1$s>"
                    .formatted(tag, line, text(StringUtils.truncate(lines.get(line - 1), MAX_LINE_LENGTH))));
        }
        html.append(lines.isEmpty() ? "" : "</pre>");
    }

    void send(int status, HttpServletResponse response) throws IOException {
        DeveloperPage.send(
                html
                        + "<footer>This page shows source code, so it is sent only while xqrest.reload.enabled is on.</footer></main></html>",
                status,
                response);
    }
}
