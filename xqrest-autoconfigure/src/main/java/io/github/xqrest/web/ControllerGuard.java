package io.github.xqrest.web;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.Interceptor;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.RequestState;
import io.github.xqrest.exchange.RoutePath;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import org.springframework.http.server.RequestPath;
import org.springframework.web.cors.CorsUtils;
import org.springframework.web.servlet.HandlerInterceptor;

/** Runs the XQuery request interceptors that have path patterns in front of Java controllers and static resources. */
public final class ControllerGuard implements HandlerInterceptor {
    private final LiveApplication live;
    private final Pipeline pipeline;

    public ControllerGuard(LiveApplication live, Pipeline pipeline) {
        this.live = live;
        this.pipeline = pipeline;
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler)
            throws IOException, ServletException {
        RequestState forwarded = RequestState.existing(request);
        if (forwarded != null) {
            forwarded.work().endIfOnlyReading();
        }
        Application application = Applications.of(request, live);
        List<Interceptor> declared = application.interceptors();
        DispatcherType dispatch = request.getDispatcherType();
        if (declared.isEmpty()
                || dispatch == DispatcherType.ERROR
                || dispatch == DispatcherType.ASYNC
                || CorsUtils.isPreFlightRequest(request)) {
            return true;
        }
        RequestPath requestPath = XQueryHandlerMapping.requestPath(request);
        RoutePath whole = requireNonNull(RoutePath.of(requestPath, ""));
        RoutePath belowBase = RoutePath.of(requestPath, pipeline.basePath());
        List<Interceptor> guards = declared.stream()
                .filter(interceptor -> interceptor.point().isGuard())
                .filter(interceptor -> belowBase == null
                        ? interceptor.covers().test(whole.decoded())
                        : pipeline.covers(interceptor, belowBase.decoded()))
                .toList();
        return guards.isEmpty()
                || pass(
                        guards,
                        Exchange.guarding(request, requireNonNullElse(belowBase, whole), application.services()),
                        response);
    }

    private boolean pass(List<Interceptor> guards, Exchange exchange, HttpServletResponse response)
            throws IOException, ServletException {
        boolean forwardedWork = exchange.work().hasBegun();
        try {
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
