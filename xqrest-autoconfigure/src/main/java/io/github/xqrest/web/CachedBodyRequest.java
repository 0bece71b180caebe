package io.github.xqrest.web;

import io.github.xqrest.exchange.RequestBody;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.Collections;
import java.util.Enumeration;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** Gives Java code behind a guard or a forward the body that XQuery has already read and unzipped. Forms use {@link FormRequest}. */
final class CachedBodyRequest extends HttpServletRequestWrapper {
    private @Nullable CachedBodyInputStream stream;
    private @Nullable BufferedReader reader;

    CachedBodyRequest(HttpServletRequest request) {
        super(request);
    }

    /** Returns null while the container still has the body. */
    private byte @Nullable [] read() {
        RequestBody body = RequestBody.existing(this);
        return body != null && body.isConsumed() ? body.bytes() : null;
    }

    @Override
    public ServletInputStream getInputStream() throws IOException {
        byte[] read = read();
        if (read != null && stream == null) {
            stream = new CachedBodyInputStream(read);
        }
        return stream != null ? stream : super.getInputStream();
    }

    @Override
    public BufferedReader getReader() throws IOException {
        byte[] read = read();
        if (read != null && reader == null) {
            reader = new CachedBodyInputStream(read).asReader(getCharacterEncoding());
        }
        return reader != null ? reader : super.getReader();
    }

    private boolean describesZipped(String header) {
        return (header.equalsIgnoreCase(HttpHeaders.CONTENT_ENCODING)
                        || header.equalsIgnoreCase(HttpHeaders.CONTENT_LENGTH))
                && super.getHeader(HttpHeaders.CONTENT_ENCODING) != null
                && read() != null;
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
        return describesZipped(HttpHeaders.CONTENT_LENGTH) ? -1 : super.getContentLength();
    }

    @Override
    public long getContentLengthLong() {
        return describesZipped(HttpHeaders.CONTENT_LENGTH) ? -1 : super.getContentLengthLong();
    }
}
