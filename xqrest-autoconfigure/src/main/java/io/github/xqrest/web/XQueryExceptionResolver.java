package io.github.xqrest.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.StoppedException;
import io.github.xqrest.engine.xml.NameBudget;
import io.github.xqrest.exchange.Caller;
import io.github.xqrest.exchange.DatabaseErrorResponse;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HeaderRules;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.work.DatabaseException;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.webmvc.error.DefaultErrorAttributes;
import org.springframework.context.ApplicationContext;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.web.ErrorResponseException;
import org.springframework.web.filter.ServerHttpObservationFilter;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.mvc.annotation.ResponseStatusExceptionResolver;
import org.springframework.web.servlet.mvc.support.DefaultHandlerExceptionResolver;
import org.springframework.web.servlet.support.RequestContextUtils;

/**
 * Rolls a failed request back, gives its failure the right status, and offers that to the application's own resolvers.
 * Spring would skip {@code @ControllerAdvice} for a handler that is no Java method, so the resolvers are called without a handler.
 */
public final class XQueryExceptionResolver implements HandlerExceptionResolver {
    private static final Logger log = LoggerFactory.getLogger(XQueryExceptionResolver.class);

    private final List<HandlerExceptionResolver> others;
    private final MessageConverters converters;

    private final ErrorPageResolver pages;

    public XQueryExceptionResolver(
            List<HandlerExceptionResolver> others, MessageConverters converters, Supplier<LiveApplication> live) {
        this.pages = new ErrorPageResolver(live);
        this.others = List.copyOf(others);
        this.converters = converters;
    }

    @Override
    public @Nullable ModelAndView resolveException(
            HttpServletRequest request, HttpServletResponse given, @Nullable Object handler, Exception thrown) {
        if (thrown instanceof ErrorPageResolver.BrokenEdit) {
            return pages.answer(thrown, 500, handler, request, given) ? new ModelAndView() : null;
        }
        Exchange exchange = Exchange.latestOf(request);
        if (exchange == null) {
            return thrown instanceof HttpError ? resolve(request, given, handler, thrown) : null;
        }
        exchange.work().abandon();
        if (!given.isCommitted()) {
            correctHeaders(exchange, request, given);
        }
        HttpServletResponse response = exchange.work().undidWrites() ? new NoSuccess(given) : given;
        ModelAndView answer = resolve(request, response, handler, thrown);
        if (answer != null
                && exchange.work().undidWrites()
                && answer.getStatus() != null
                && answer.getStatus().is2xxSuccessful()) {
            answer.setStatus(HttpStatusCode.valueOf(500));
        }
        return answer;
    }

    /** Removes the headers that were set before a forward for a successful response, and adds the guards' headers. */
    private static void correctHeaders(Exchange exchange, HttpServletRequest request, HttpServletResponse response) {
        if (request.getDispatcherType() == DispatcherType.FORWARD) {
            for (String name : List.copyOf(response.getHeaderNames())) {
                if (HeaderRules.describesSuccess(name, String.join(",", response.getHeaders(name)))) {
                    response.setHeader(name, null);
                }
            }
        }
        exchange.guardHeaders()
                .forEach((name, values) -> values.stream()
                        .filter(value -> !response.getHeaders(name).contains(value))
                        .forEach(value -> response.addHeader(name, value)));
    }

    /** Turns a 2xx status into 500 for a request whose writes have been rolled back, whatever {@code web:error} or an advice sets. */
    private static final class NoSuccess extends HttpServletResponseWrapper {
        NoSuccess(HttpServletResponse response) {
            super(response);
            setStatus(getStatus());
        }

        @Override
        public void setStatus(int status) {
            super.setStatus(status < SC_MULTIPLE_CHOICES ? SC_INTERNAL_SERVER_ERROR : status);
        }

        @Override
        public void sendError(int status) throws IOException {
            super.sendError(status < SC_MULTIPLE_CHOICES ? SC_INTERNAL_SERVER_ERROR : status);
        }
    }

    private @Nullable ModelAndView resolve(
            HttpServletRequest request, HttpServletResponse response, @Nullable Object handler, Exception thrown) {
        boolean ours = handler instanceof XQueryHandler
                || thrown instanceof QueryException
                || thrown instanceof StoppedException
                || thrown instanceof DatabaseException
                || thrown instanceof HttpError;
        Exception failure = ours ? translate(thrown, request) : null;
        if (failure == null || Caller.isForSecurityFilters(failure) || response.isCommitted()) {
            return null;
        }
        Exception shown = thrown instanceof StoppedException stopped
                        && !stoppedAt(request).isEmpty()
                ? QueryException.of(stopped, stoppedAt(request))
                : thrown;
        for (HandlerExceptionResolver resolver : others) {
            // These two would use the error page. A ResponseStatusException comes from Java, and is left to them.
            boolean last = resolver instanceof ResponseStatusExceptionResolver
                    || resolver instanceof DefaultHandlerExceptionResolver;
            if (last
                    && failure instanceof ErrorResponseException error
                    && !(failure instanceof ResponseStatusException)) {
                return pages.answer(shown, error.getStatusCode().value(), handler, request, response)
                        ? new ModelAndView()
                        : answer(error, request, response);
            }
            ModelAndView resolved = resolver.resolveException(request, response, null, failure);
            if (resolved != null) {
                return resolved;
            }
        }
        // A key violation in a bean carries, as a suppressed exception, the error that the store would raise.
        ErrorResponseException known = failure instanceof HttpError error
                ? error
                : Stream.of(failure.getSuppressed())
                        .filter(DatabaseException.class::isInstance)
                        .map(translated -> new DatabaseErrorResponse((DatabaseException) translated))
                        .findFirst()
                        .orElse(null);
        if (pages.answer(thrown, known == null ? 500 : known.getStatusCode().value(), handler, request, response)) {
            return new ModelAndView();
        }
        return known == null ? null : answer(known, request, response);
    }

    private static Exception translate(Exception thrown, HttpServletRequest request) {
        if (NestedExceptionUtils.getMostSpecificCause(thrown) instanceof OutOfMemoryError
                || (thrown instanceof StoppedException stopped
                        && stopped.reason() == StoppedException.Reason.OUT_OF_MEMORY)) {
            log.warn("{} {} ran out of memory{}", request.getMethod(), request.getRequestURI(), placeOfStop(request));
            return new HttpError(503, "The query needs more memory than the server has free.");
        }
        if (thrown instanceof DatabaseException failure) {
            return translate(new DatabaseErrorResponse(failure), request);
        }
        if (NameBudget.isExhaustion(thrown)) {
            return HttpError.busy("There is no room for new element and attribute names now.", thrown);
        }
        if (thrown instanceof StoppedException stopped) {
            if (stopped.reason() == StoppedException.Reason.SUPERSEDED) {
                return new HttpError(410, "A newer request from the same client has replaced this one.");
            }
            log.warn(
                    "{} {} ran out of time ({}){}",
                    request.getMethod(),
                    request.getRequestURI(),
                    stopped.setting(),
                    placeOfStop(request));
            return new HttpError(503, "The query ran out of time (" + stopped.setting() + ").");
        }
        if (thrown instanceof ErrorResponseException answer
                && answer.getStatusCode().is5xxServerError()) {
            log.warn(
                    "{} {} failed: {}",
                    request.getMethod(),
                    request.getRequestURI(),
                    requireNonNullElse(
                            NestedExceptionUtils.getMostSpecificCause(answer).getMessage(), answer.getMessage()));
        }
        if (!(thrown instanceof QueryException error)) {
            return thrown;
        }
        int status = HttpError.statusOf(error);
        if (status != 0) {
            // In MarkLogic the description is a marker, and the value holds status, reason and message.
            GroundedValue value = error.value();
            boolean inValue = error.description().equals("RESTAPI-SRVEXERR") && value.getLength() > 1;
            return new HttpError(
                    status,
                    inValue ? Values.joined(value.subsequence(value.getLength() - 1, 1)) : error.description(),
                    error);
        }
        if (HttpError.hasOwnStatus(error) || error.getCause() instanceof StoppedException) {
            if (error.getCause() instanceof DatabaseException outage
                    && outage.reason() == DatabaseException.Reason.UNAVAILABLE
                    && !error.stack().isEmpty()) {
                // A query that runs out of time within a statement ends here too.
                log.warn(
                        "{} {} got no answer from the database{}",
                        request.getMethod(),
                        request.getRequestURI(),
                        QueryException.linesOf(error.stack()));
            }
            return translate((Exception) requireNonNull(error.getCause()), request);
        }
        if (error.getCause() instanceof Exception java) {
            log.warn("{} {} failed in Java code: {}", request.getMethod(), request.getRequestURI(), error.report());
            return java;
        }
        log.error("{} {} failed: {}", request.getMethod(), request.getRequestURI(), error.report());
        ServerHttpObservationFilter.findObservationContext(request).ifPresent(context -> context.setError(error));
        return new HttpError(500, null, error);
    }

    private static List<Origin> stoppedAt(HttpServletRequest request) {
        Exchange exchange = Exchange.latestOf(request);
        return exchange == null ? List.of() : exchange.work().diagnostics().stoppedAt();
    }

    private static String placeOfStop(HttpServletRequest request) {
        return QueryException.linesOf(stoppedAt(request));
    }

    /** Spring Boot's error page would hide the detail, so an error that has one is written here. */
    private ModelAndView answer(
            ErrorResponseException error, HttpServletRequest request, HttpServletResponse response) {
        try {
            send(error, request, response, converters);
        } catch (IOException gone) {
            log.debug("The error could not be sent", gone);
        }
        return new ModelAndView();
    }

    static void send(
            ErrorResponseException error,
            HttpServletRequest request,
            HttpServletResponse response,
            MessageConverters converters)
            throws IOException {
        String detail = error.getBody().getDetail();
        if (detail == null) {
            // Keeps the cause off the error page, even where the application shows traces.
            request.removeAttribute(DefaultErrorAttributes.class.getName() + ".ERROR");
            request.removeAttribute(DispatcherServlet.EXCEPTION_ATTRIBUTE);
            if (error.getCause() instanceof QueryException cause && showsMessages(request)) {
                response.sendError(error.getStatusCode().value(), cause.description());
            } else {
                response.sendError(error.getStatusCode().value());
            }
            return;
        }
        boolean wantsJson =
                requireNonNullElse(request.getHeader(HttpHeaders.ACCEPT), "").contains("json");
        Rendered problem = wantsJson ? converters.write(error.getBody(), MediaType.APPLICATION_PROBLEM_JSON) : null;
        response.setStatus(error.getStatusCode().value());
        error.getHeaders().forEach((name, values) -> values.forEach(value -> response.setHeader(name, value)));
        response.setHeader("X-Content-Type-Options", "nosniff");
        converters.send(
                problem != null
                        ? problem
                        : new Rendered(new MediaType(MediaType.TEXT_PLAIN, UTF_8), detail.getBytes(UTF_8)),
                response);
    }

    private static boolean showsMessages(HttpServletRequest request) {
        ApplicationContext context = RequestContextUtils.findWebApplicationContext(request);
        return context != null
                && !context.getEnvironment()
                        .getProperty("spring.web.error.include-message", "never")
                        .equalsIgnoreCase("never");
    }
}
