package io.github.xqrest.web;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.ResourceRegion;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpRange;
import org.springframework.http.MediaType;
import org.springframework.http.converter.ResourceHttpMessageConverter;
import org.springframework.http.converter.ResourceRegionHttpMessageConverter;
import org.springframework.http.server.ServletServerHttpResponse;
import org.springframework.web.context.request.ServletWebRequest;

/** Conditional and partial answers to a GET that has succeeded, by Spring's rules. */
final class Representations {
    private static final ResourceRegionHttpMessageConverter REGIONS = new ResourceRegionHttpMessageConverter();
    private static final ResourceHttpMessageConverter WHOLE = new ResourceHttpMessageConverter();

    private Representations() {}

    /** Sets the status and returns true, if the response's ETag or Last-Modified make a body needless. */
    static boolean answersCondition(HttpServletRequest request, HttpServletResponse response) {
        String tag = response.getHeader(HttpHeaders.ETAG);
        String date = response.getHeader(HttpHeaders.LAST_MODIFIED);
        return (tag != null || date != null)
                && new ServletWebRequest(request, response).checkNotModified(tag, millis(date));
    }

    private static long millis(@Nullable String date) {
        HttpHeaders parser = new HttpHeaders();
        parser.set(HttpHeaders.LAST_MODIFIED, requireNonNullElse(date, ""));
        return parser.getLastModified();
    }

    /** Returns false if the whole is to be sent. */
    static boolean answersRange(
            Resource content, MediaType type, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        response.setHeader(HttpHeaders.ACCEPT_RANGES, "bytes");
        String range = request.getHeader(HttpHeaders.RANGE);
        if (range == null
                || !range.startsWith("bytes=")
                || !request.getMethod().equals("GET")
                || !isStillCurrent(request.getHeader(HttpHeaders.IF_RANGE), response)) {
            return false;
        }
        List<ResourceRegion> regions;
        try {
            regions = HttpRange.toResourceRegions(HttpRange.parseRanges(range), content);
        } catch (IllegalArgumentException unsatisfiable) {
            regions = List.of();
        }
        if (regions.isEmpty()) {
            response.setStatus(HttpServletResponse.SC_REQUESTED_RANGE_NOT_SATISFIABLE);
            response.setHeader(HttpHeaders.CONTENT_RANGE, "bytes */" + content.contentLength());
        } else {
            response.setStatus(HttpServletResponse.SC_PARTIAL_CONTENT);

            REGIONS.write(regions, type, new ServletServerHttpResponse(response));
        }
        return true;
    }

    /** Spring does not look at If-Range, and a client that resumes would join parts of two versions. */
    private static boolean isStillCurrent(@Nullable String validator, HttpServletResponse response) {
        return validator == null
                || (!validator.startsWith("W/")
                        && (validator.equals(response.getHeader(HttpHeaders.ETAG))
                                || validator.equals(response.getHeader(HttpHeaders.LAST_MODIFIED))));
    }

    static void stream(Resource content, MediaType type, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        if (request.getMethod().equals("HEAD")) {
            response.setContentType(type.toString());
            response.setContentLengthLong(content.contentLength());
        } else {
            WHOLE.write(content, type, new ServletServerHttpResponse(response));
        }
    }
}
