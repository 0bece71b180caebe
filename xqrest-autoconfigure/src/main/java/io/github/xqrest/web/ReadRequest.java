package io.github.xqrest.web;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.exchange.RequestBody;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Collections;
import java.util.Enumeration;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** Shows the target of a forward the body that xqrest has received, and unzipped. */
final class ReadRequest extends HttpServletRequestWrapper {
    private final RequestBody body;
    private @Nullable Replay stream;

    private ReadRequest(HttpServletRequest request, RequestBody body) {
        super(request);
        this.body = body;
    }

    /** A form has its own wrapper. */
    static HttpServletRequest wrap(HttpServletRequest request, RequestBody body) {
        return body.isConsumed() && !RequestBody.isForm(request) ? new ReadRequest(request, body) : request;
    }

    @Override
    public ServletInputStream getInputStream() {
        if (stream == null) {
            stream = new Replay(body.bytes());
        }
        return stream;
    }

    @Override
    public BufferedReader getReader() throws IOException {
        return new BufferedReader(
                new InputStreamReader(getInputStream(), requireNonNullElse(getCharacterEncoding(), "ISO-8859-1")));
    }

    private boolean describesZipped(String header) {
        return super.getHeader(HttpHeaders.CONTENT_ENCODING) != null
                && (header.equalsIgnoreCase(HttpHeaders.CONTENT_ENCODING)
                        || header.equalsIgnoreCase(HttpHeaders.CONTENT_LENGTH));
    }

    @Override
    public @Nullable String getHeader(String name) {
        return describesZipped(name) ? null : super.getHeader(name);
    }

    @Override
    public Enumeration<String> getHeaders(String name) {
        return describesZipped(name) ? Collections.emptyEnumeration() : super.getHeaders(name);
    }

    @Override
    public int getContentLength() {
        return body.bytes().length;
    }

    @Override
    public long getContentLengthLong() {
        return getContentLength();
    }
}
