package io.github.xqrest.web;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.web.servlet.HandlerAdapter;
import org.springframework.web.servlet.ModelAndView;

/** Runs a route's target. It writes nothing: the reply is sent after the interceptors have seen it. */
public record XQueryHandlerAdapter(Pipeline pipeline) implements HandlerAdapter, Ordered {

    @Override
    public boolean supports(Object handler) {
        return handler instanceof XQueryHandler;
    }

    @Override
    public @Nullable ModelAndView handle(HttpServletRequest request, HttpServletResponse response, Object handler) {
        pipeline.call((XQueryHandler) handler);
        return null;
    }

    @Override
    public int getOrder() {
        return 0;
    }
}
