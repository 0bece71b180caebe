package io.github.xqrest.web;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.engine.Profiler;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.springframework.web.filter.OncePerRequestFilter;
import org.springframework.web.util.ContentCachingResponseWrapper;

/** Answers a request for an XQuery route that has the parameter {@code xqrest-profile} with a profile, in place of the route's answer. */
public final class ProfileFilter extends OncePerRequestFilter {
    private static final Pattern PARAMETER = Pattern.compile("(^|&)xqrest-profile($|[&=])");

    private final Supplier<LiveApplication> live;

    public ProfileFilter(Supplier<LiveApplication> live) {
        this.live = live;
    }

    @Override
    protected boolean shouldNotFilter(HttpServletRequest request) {
        return !PARAMETER
                .matcher(requireNonNullElse(request.getQueryString(), ""))
                .find();
    }

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        Profiler profiler = new Profiler();
        request.setAttribute(Profiler.class.getName(), profiler);
        HeldResponse held =
                new HeldResponse(response, () -> !profiler.functions().isEmpty());
        long start = System.nanoTime();
        chain.doFilter(request, held);
        Duration took = Duration.ofNanos(System.nanoTime() - start);
        if (!held.isReplaced(held.getStatus()) || response.isCommitted()) {
            held.copyBodyToResponse();
            return;
        }
        ProfilePage page = new ProfilePage(
                live.get().current(),
                profiler,
                request.getMethod() + " " + request.getRequestURI(),
                held.getStatus(),
                held.getContentSize(),
                took);
        response.reset();
        page.send(response);
    }

    /** Keeps the route's answer from being sent. */
    private static final class HeldResponse extends ContentCachingResponseWrapper {
        private final BooleanSupplier hasRunXquery;

        HeldResponse(HttpServletResponse response, BooleanSupplier hasRunXquery) {
            super(response);
            this.hasRunXquery = hasRunXquery;
        }

        /** Whoever may not see the answer does not see how it was reached either. */
        boolean isReplaced(int status) {
            return hasRunXquery.getAsBoolean() && status != SC_UNAUTHORIZED && status != SC_FORBIDDEN;
        }

        @Override
        public void sendError(int status) throws IOException {
            if (isReplaced(status)) {
                setStatus(status);
            } else {
                super.sendError(status);
            }
        }

        @Override
        public void sendError(int status, String message) throws IOException {
            if (isReplaced(status)) {
                setStatus(status);
            } else {
                super.sendError(status, message);
            }
        }
    }
}
