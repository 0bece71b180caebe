package io.github.xqrest.web;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.application.Interceptor;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.LoginCheck;
import io.github.xqrest.exchange.RoutePath;
import io.github.xqrest.routing.Match;
import io.github.xqrest.work.CallObserver;
import io.micrometer.observation.ObservationRegistry;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.context.ApplicationContext;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.RequestPath;
import org.springframework.util.StringUtils;
import org.springframework.web.util.ServletRequestPathUtils;

/**
 * The steps of serving a request: running interceptors, calling the target and sending the reply. {@link XQueryHandlerAdapter} calls the
 * target, and the interceptors that {@link InterceptorChain} lays out call the rest.
 */
public final class Pipeline {
    private final String basePath;
    private final ReplySender sender;
    private final CallObserver observer;
    private final LoginCheck logins;

    public Pipeline(
            String basePath,
            MessageConverters converters,
            ObservationRegistry observations,
            LoginCheck logins,
            ApplicationContext context) {
        this.basePath = basePath;
        this.logins = logins;
        this.sender =
                new ReplySender(converters, new StaticFileHandler(context), new Committer(context.getEnvironment()));
        this.observer = new CallObserver(observations, Pipeline::isClientError);
    }

    String basePath() {
        return basePath;
    }

    LoginCheck logins() {
        return logins;
    }

    void call(XQueryHandler handler) {
        Match match = handler.match();
        Exchange exchange = handler.exchange();
        exchange.step(() -> runTarget(match, exchange));
    }

    private void runTarget(Match match, Exchange exchange) {
        exchange.reply().negotiated(match.negotiated());
        if (match.variesByAccept()) {
            exchange.reply().addHeader(HttpHeaders.VARY, HttpHeaders.ACCEPT);
        }
        observer.observe(
                "route", match.destination().module(), match.destination().function(), () -> {
                    match.target().run(exchange, match.variables());
                    return exchange;
                });
    }

    void intercept(Interceptor interceptor, Exchange exchange) {
        exchange.step(() -> runInterceptor(interceptor, exchange));
    }

    private void runInterceptor(Interceptor interceptor, Exchange exchange) {
        exchange.work().setInGuard(interceptor.point().isGuard());
        try {
            observer.observe(interceptor.point().label(), interceptor.origin().path(), interceptor.name(), () -> {
                interceptor.action().accept(exchange);
                return exchange;
            });
        } finally {
            exchange.work().setInGuard(false);
            if (interceptor.point().isGuard()) {
                exchange.keepHeadersOnError();
            }
        }
    }

    private static boolean isClientError(RuntimeException failure) {
        int status = failure instanceof HttpError error
                ? error.getStatusCode().value()
                : failure instanceof QueryException error ? HttpError.statusOf(error) : 0;
        return status >= 400 && status < 500;
    }

    /** Runs a guard. If the guard ends the request, sends the reply and returns false. */
    boolean guard(Interceptor interceptor, Exchange exchange, HttpServletResponse response)
            throws IOException, ServletException {
        intercept(interceptor, exchange);
        if (exchange.reply().isEnded()) {
            send(exchange, response);
        }
        return !exchange.reply().isEnded();
    }

    void send(Exchange exchange, HttpServletResponse response) throws IOException, ServletException {
        sender.send(exchange, response);
    }

    static RequestPath requestPath(HttpServletRequest request) {
        return ServletRequestPathUtils.hasParsedRequestPath(request)
                ? ServletRequestPathUtils.getParsedRequestPath(request)
                : ServletRequestPathUtils.parseAndCache(request);
    }

    /**
     * Returns every path that a guard's pattern is matched against. A pattern may include or omit the base path and the servlet path,
     * and code behind a guard may take an encoded slash or a backslash for a separator.
     */
    List<String> pathVariants(HttpServletRequest request) {
        RoutePath path = requireNonNull(RoutePath.of(requestPath(request), ""));
        String servletPath =
                path.servletPrefix().substring(request.getContextPath().length());
        return Stream.of(path.decoded(), path.decoded('/').replace('\\', '/'))
                .map(Interceptor::normalizeSlashes)
                .flatMap(whole -> Stream.of(
                        whole,
                        servletPath + whole,
                        StringUtils.startsWithIgnoreCase(whole + "/", basePath + "/")
                                ? "/" + whole.substring(basePath.length())
                                : whole))
                .map(Interceptor::normalizeSlashes)
                .distinct()
                .toList();
    }
}
