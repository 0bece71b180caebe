package io.github.xqrest.web;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.application.Interceptor;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.routing.Target;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.HandlerExecutionChain;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.ModelAndView;

/**
 * Lays out the HandlerInterceptors of a request. Spring calls {@code preHandle} down the list and {@code postHandle}
 * back up it, so the list is: send, after-response reversed, before-response reversed, the application's Java
 * interceptors, roles, before-request, after-request.
 */
final class InterceptorChain {
    private final Pipeline pipeline;
    private final HandlerInterceptor send = new Send();
    private final HandlerInterceptor authorize = new Authorize();
    private final HandlerInterceptor markNotRetryable = new MarkNotRetryable();

    InterceptorChain(Pipeline pipeline) {
        this.pipeline = pipeline;
    }

    HandlerExecutionChain around(XQueryHandler handler, List<HandlerInterceptor> java) {
        List<HandlerInterceptor> chain = new ArrayList<>(java.size() + 4);
        chain.add(send);
        boolean hasUserDefined = false;
        for (HandlerInterceptor interceptor : java) {
            chain.add(interceptor);
            hasUserDefined |= isUserDefined(interceptor);
        }
        if (hasUserDefined) {
            chain.add(markNotRetryable);
        }
        chain.add(authorize);
        List<String> pathVariants = null;
        for (Interceptor interceptor : handler.application().interceptors()) {
            if (pathVariants == null && !interceptor.paths().isEmpty()) {
                pathVariants = pipeline.pathVariants(handler.exchange().request());
            }
            if (interceptor.paths().isEmpty()
                    || requireNonNull(pathVariants).stream().anyMatch(interceptor.covers())) {
                chain.add(
                        interceptor.point().isGuard() ? chain.size() : 1, new XQueryInterceptor(interceptor, pipeline));
            }
        }
        return new HandlerExecutionChain(handler, chain);
    }

    private static boolean isUserDefined(HandlerInterceptor interceptor) {
        return !interceptor.getClass().getName().startsWith("org.springframework.");
    }

    /** Rules out retries before the application's {@code postHandle} methods run, because a retry would not repeat their work. */
    private static final class MarkNotRetryable implements HandlerInterceptor {
        @Override
        public void postHandle(
                HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable ModelAndView view) {
            ((XQueryHandler) handler).exchange().work().markNotRetryable();
        }
    }

    /** Sends from {@code postHandle}, because what is thrown there still reaches the exception resolvers. */
    private final class Send implements HandlerInterceptor {
        @Override
        public void postHandle(
                HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable ModelAndView view)
                throws IOException, ServletException {
            pipeline.send(((XQueryHandler) handler).exchange(), response);
        }

        @Override
        public void afterCompletion(
                HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable Exception failure) {
            ((XQueryHandler) handler).exchange().work().rollBack();
        }
    }

    private final class Authorize implements HandlerInterceptor {
        @Override
        public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
            XQueryHandler routed = (XQueryHandler) handler;
            pipeline.logins().applyTo(routed.exchange());
            Target target = routed.match().target();
            target.authorize(routed.exchange());
            Duration timeout = target.timeout();
            if (timeout != null) {
                routed.exchange().work().deadline().declare(timeout, Deadline.ANNOTATION);
            }
            if (request.getDispatcherType() != DispatcherType.ERROR) {
                routed.exchange().requestBody().checkDeclaredSize();
                routed.exchange().receiveBodyBeforeBeginning();
            }
            return true;
        }
    }
}
