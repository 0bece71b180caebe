package io.github.xqrest.web;

import io.github.xqrest.application.Interceptor;
import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.routing.Match;
import io.micrometer.observation.ObservationRegistry;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.context.ApplicationContext;
import org.springframework.http.HttpHeaders;

/** The steps of serving a request, which the adapter and the interceptors share. */
public final class Pipeline {
    private final String basePath;
    private final ReplySender sender;
    private final CallObserver observer;

    public Pipeline(
            String basePath,
            MessageConverters converters,
            ObservationRegistry observations,
            ApplicationContext context) {
        this.basePath = basePath;
        this.sender =
                new ReplySender(converters, new StaticFileHandler(context), new Outcome(context.getEnvironment()));
        this.observer = new CallObserver(observations);
    }

    String basePath() {
        return basePath;
    }

    void call(Match match, Exchange exchange) {
        exchange.step(() -> runTarget(match, exchange));
    }

    private void runTarget(Match match, Exchange exchange) {
        exchange.reply().negotiated(match.negotiated());
        if (match.variesByAccept()) {
            exchange.reply().addHeader(HttpHeaders.VARY, HttpHeaders.ACCEPT);
        }
        Destination destination = match.destination();
        observer.observe(
                "route",
                destination.module(),
                destination.function(),
                exchange,
                () -> match.target().run(exchange, match.variables()));
    }

    void intercept(Interceptor interceptor, Exchange exchange) {
        exchange.step(() -> observer.observe(
                interceptor.point().label(),
                interceptor.origin().path(),
                interceptor.name(),
                exchange,
                () -> interceptor.action().accept(exchange)));
    }

    /** Runs an interceptor at one of the request points. If it ends the request, this sends its reply and returns false. */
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

    /** A pattern may name the path with or without the base path; a guard must not miss it either way. */
    boolean covers(Interceptor interceptor, String pathBelowBase) {
        return interceptor.covers().test(pathBelowBase)
                || (!basePath.isEmpty() && interceptor.covers().test(basePath + pathBelowBase));
    }
}
