package io.github.xqrest.web;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.Interceptor;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.RoutePath;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.RequestPath;
import org.springframework.web.cors.CorsUtils;
import org.springframework.web.servlet.HandlerExecutionChain;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.handler.MappedInterceptor;

/**
 * Runs guards (XQuery request interceptors) that have path patterns in front of Java controllers and static resources.
 *
 * <p>It is registered twice: after the application's interceptors, and as a {@code MappedInterceptor} bean, which alone reaches mappings
 * such as Actuator's. The guards run once for a handler: after the application's interceptors wherever the chain has that registration.
 */
public final class ControllerGuard implements HandlerInterceptor {
    private static final String PASSED_FOR = ControllerGuard.class.getName();

    private final LiveApplication live;
    private final Pipeline pipeline;
    private final @Nullable JavaHandlers otherMappings;

    /** Creates the instance that is registered after the application's own interceptors. */
    public ControllerGuard(LiveApplication live, Pipeline pipeline) {
        this(live, pipeline, null);
    }

    ControllerGuard(LiveApplication live, Pipeline pipeline, @Nullable JavaHandlers otherMappings) {
        this.live = live;
        this.pipeline = pipeline;
        this.otherMappings = otherMappings;
    }

    static boolean is(HandlerInterceptor interceptor) {
        return (interceptor instanceof MappedInterceptor mapped ? mapped.getInterceptor() : interceptor)
                instanceof ControllerGuard;
    }

    static boolean isNeededBy(Application application) {
        return application.interceptors().stream()
                .anyMatch(interceptor ->
                        interceptor.point().isGuard() && !interceptor.paths().isEmpty());
    }

    private boolean runsLast() {
        return otherMappings == null;
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler)
            throws Exception {
        Exchange forwarded = Exchange.latestOf(request);
        if (forwarded != null) {
            forwarded.work().endIfOnlyReading();
        }
        Application application = PinnedApplication.of(request, live);
        DispatcherType dispatch = request.getDispatcherType();
        if (!isNeededBy(application)
                || dispatch == DispatcherType.ERROR
                || dispatch == DispatcherType.ASYNC
                || CorsUtils.isPreFlightRequest(request)) {
            return true;
        }
        if (runsLast() && request.getAttribute(PASSED_FOR) == handler) {
            request.removeAttribute(PASSED_FOR);
            return true;
        }
        RequestPath requestPath = Pipeline.requestPath(request);
        RoutePath whole = requireNonNull(RoutePath.of(requestPath, ""));
        whole.requireCanonical();
        List<String> pathVariants = pipeline.pathVariants(request);
        List<Interceptor> guards = application.interceptors().stream()
                .filter(interceptor ->
                        interceptor.point().isGuard() && pathVariants.stream().anyMatch(interceptor.covers()))
                .toList();
        if (guards.isEmpty() || (otherMappings != null && hasLastGuard(otherMappings.firstChain(request), handler))) {
            return true;
        }
        request.setAttribute(PASSED_FOR, runsLast() ? null : handler);
        RoutePath path = requireNonNullElse(RoutePath.of(requestPath, pipeline.basePath()), whole);
        return pass(guards, Exchange.guarding(request, path, application.services()), response);
    }

    /** Returns whether the chain is the handler's, and has the guard that runs after the application's interceptors. */
    private static boolean hasLastGuard(@Nullable HandlerExecutionChain chain, Object handler) {
        return chain != null
                && chain.getHandler().equals(handler)
                && chain.getInterceptorList().stream()
                        .anyMatch(interceptor -> interceptor instanceof ControllerGuard guard && guard.runsLast());
    }

    private boolean pass(List<Interceptor> guards, Exchange exchange, HttpServletResponse response)
            throws IOException, ServletException {
        boolean forwardedWork = exchange.work().hasBegun();
        try {
            pipeline.logins().applyTo(exchange);
            for (Interceptor guard : guards) {
                if (!pipeline.guard(guard, exchange, response)) {
                    return false;
                }
            }
            ReplySender.copyHeaders(exchange, response);
            if (!forwardedWork) {
                exchange.work().commit();
            }
            return true;
        } finally {
            if (!forwardedWork) {
                exchange.work().rollBack();
            }
        }
    }
}
