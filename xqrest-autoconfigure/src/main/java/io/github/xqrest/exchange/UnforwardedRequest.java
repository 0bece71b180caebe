package io.github.xqrest.exchange;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import org.jspecify.annotations.Nullable;

/** Keeps the URL that a request had before a forward, during which the container changes the URL beneath the filters' wrappers. */
final class UnforwardedRequest extends HttpServletRequestWrapper {
    private final String uri;
    private final String url;
    private final @Nullable String query;

    UnforwardedRequest(HttpServletRequest request) {
        super(request);
        this.uri = request.getRequestURI();
        this.url = request.getRequestURL().toString();
        this.query = request.getQueryString();
    }

    @Override
    public String getRequestURI() {
        return uri;
    }

    @Override
    @SuppressWarnings("JdkObsolete")
    public StringBuffer getRequestURL() {
        return new StringBuffer(url);
    }

    @Override
    public @Nullable String getQueryString() {
        return query;
    }
}
