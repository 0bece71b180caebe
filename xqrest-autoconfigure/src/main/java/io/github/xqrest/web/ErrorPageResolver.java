package io.github.xqrest.web;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.application.Skipped;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.exchange.HttpError;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Decides which failures a developer's browser is shown as an {@link ErrorPage}. */
record ErrorPageResolver(Supplier<LiveApplication> live) {

    /** Thrown for a browser after a failed reload, so that the outdated code does not answer. */
    @SuppressWarnings("serial")
    static final class BrokenEdit extends RuntimeException {
        BrokenEdit() {
            super("The latest reload has failed.", null, false, false);
        }
    }

    /** Sends an error page if there is one for this client and failure, and returns whether there was. */
    boolean answer(
            Exception thrown,
            int status,
            @Nullable Object handler,
            HttpServletRequest request,
            HttpServletResponse response) {
        ErrorPage page = ErrorPage.isWanted(live.get(), request) ? pageFor(thrown, status, handler, request) : null;
        if (page != null) {
            try {
                page.send(status, response);
            } catch (IOException gone) {
                return true;
            }
        }
        return page != null;
    }

    private @Nullable ErrorPage pageFor(
            Exception thrown, int status, @Nullable Object handler, HttpServletRequest request) {
        Application application = handler instanceof XQueryHandler routed
                ? routed.application()
                : live.get().current();
        Application rejected = live.get().rejected();
        if (thrown instanceof BrokenEdit && rejected != null) {
            return ErrorPage.ofBrokenEdit(rejected, application);
        }
        if (thrown instanceof QueryException error) {
            boolean stopped = status == 503 && error.getCause() == null;
            return (status == 500 || stopped) && HttpError.statusOf(error) == 0
                    ? ErrorPage.ofFailure(application, error, request)
                    : null;
        }
        if (!(thrown instanceof HttpError refusal && refusal.isCodeNotLoaded())) {
            return null;
        }
        String template = handler instanceof XQueryHandler routed
                ? routed.match().destination().template()
                : null;
        List<Problem> reasons = application.skipped(status == 404 ? Skipped.Kind.ROUTE : Skipped.Kind.GUARD).stream()
                .filter(skipped -> status != 404 || skipped.path().equals(template))
                .flatMap(skipped -> skipped.reasons().stream())
                .distinct()
                .toList();
        return reasons.isEmpty() ? null : ErrorPage.ofSkipped(application, reasons);
    }
}
