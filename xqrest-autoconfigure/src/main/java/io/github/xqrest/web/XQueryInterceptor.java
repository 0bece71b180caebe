package io.github.xqrest.web;

import io.github.xqrest.application.Interceptor;
import io.github.xqrest.exchange.Exchange;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.ModelAndView;

/** One interceptor written in XQuery, as a link in Spring's chain. */
record XQueryInterceptor(Interceptor interceptor, Pipeline pipeline) implements HandlerInterceptor {
    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler)
            throws IOException, ServletException {
        return !interceptor.point().isGuard()
                || pipeline.guard(interceptor, ((XQueryHandler) handler).exchange(), response);
    }

    @Override
    public void postHandle(
            HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable ModelAndView view) {
        Exchange exchange = ((XQueryHandler) handler).exchange();
        if (!interceptor.point().isGuard()
                && !exchange.reply().isDelegated()
                && !exchange.reply().isEnded()) {
            pipeline.intercept(interceptor, exchange);
        }
    }
}
