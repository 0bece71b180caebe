package io.github.xqrest.web;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.content.BodyPart;
import io.github.xqrest.exchange.RequestBody;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.Part;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.util.StringUtils;
import org.springframework.web.filter.OncePerRequestFilter;
import org.springframework.web.multipart.support.StandardMultipartHttpServletRequest;

/** Exposes the form that xqrest parses through the servlet API, for CSRF protection or the target of a forward. */
final class FormRequest extends HttpServletRequestWrapper {
    private final RequestBody body;
    private @Nullable BufferedReader reader;
    private @Nullable Map<String, String[]> parameters;
    private @Nullable Map<String, String[]> ofContainer;

    private FormRequest(HttpServletRequest request, RequestBody body) {
        super(request);
        this.body = body;
    }

    static HttpServletRequest wrap(HttpServletRequest request, RequestBody body) {
        FormRequest form = new FormRequest(request, body);
        // Spring Boot's filter for PUT and PATCH forms would parse the form again, and leave no body.
        request.setAttribute("formContentFilter" + OncePerRequestFilter.ALREADY_FILTERED_SUFFIX, true);
        // DispatcherServlet does not resolve a MultipartRequest again, so the body stays unread until it is needed.
        return StringUtils.startsWithIgnoreCase(request.getContentType(), "multipart/")
                ? new StandardMultipartHttpServletRequest(form, true)
                : form;
    }

    @Override
    public Map<String, String[]> getParameterMap() {
        Map<String, List<String>> fields = body.form().fields();
        // Once we have read the body, the container knows only the query. A forward changes that.
        Map<String, String[]> query = body.bytes().length == 0 ? Map.of() : super.getParameterMap();
        if (parameters == null || query != ofContainer) {
            Map<String, String[]> merged = new LinkedHashMap<>(query);
            fields.forEach((name, values) -> merged.merge(
                    name,
                    values.toArray(String[]::new),
                    (first, form) -> requireNonNull(StringUtils.concatenateStringArrays(first, form))));
            parameters = Collections.unmodifiableMap(merged);
            ofContainer = query;
        }
        return parameters;
    }

    @Override
    public @Nullable String getParameter(String name) {
        String[] values = getParameterValues(name);
        return values == null ? null : values[0];
    }

    @Override
    public String @Nullable [] getParameterValues(String name) {
        return getParameterMap().get(name);
    }

    @Override
    public Enumeration<String> getParameterNames() {
        return Collections.enumeration(getParameterMap().keySet());
    }

    @Override
    public Collection<Part> getParts() {
        return body.form().parts().stream().<Part>map(FormPart::new).toList();
    }

    @Override
    public @Nullable Part getPart(String name) {
        return getParts().stream()
                .filter(part -> part.getName().equals(name))
                .findFirst()
                .orElse(null);
    }

    @Override
    public ServletInputStream getInputStream() throws IOException {
        return new CachedBodyInputStream(body.bytes());
    }

    @Override
    public BufferedReader getReader() throws IOException {
        if (reader == null) {
            reader = new CachedBodyInputStream(body.bytes()).asReader(getCharacterEncoding());
        }
        return reader;
    }

    private record FormPart(BodyPart part) implements Part {
        @Override
        public InputStream getInputStream() {
            return new ByteArrayInputStream(part.bytes());
        }

        @Override
        public @Nullable String getContentType() {
            return getHeader(HttpHeaders.CONTENT_TYPE);
        }

        @Override
        public String getName() {
            return requireNonNull(part.name());
        }

        @Override
        public @Nullable String getSubmittedFileName() {
            return part.fileName();
        }

        @Override
        public long getSize() {
            return part.bytes().length;
        }

        @Override
        public void write(String file) throws IOException {
            Files.write(Path.of(file), part.bytes());
        }

        @Override
        public void delete() {
            // The part is held in memory only.
        }

        @Override
        public @Nullable String getHeader(String name) {
            return part.headers().getFirst(name);
        }

        @Override
        public Collection<String> getHeaders(String name) {
            return part.headers().getOrEmpty(name);
        }

        @Override
        public Collection<String> getHeaderNames() {
            return part.headers().headerNames();
        }
    }
}
