package io.github.xqrest.web;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.exchange.MediaRange;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.ResourceRegion;
import org.springframework.http.ETag;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpRange;
import org.springframework.http.MediaType;
import org.springframework.http.converter.ResourceHttpMessageConverter;
import org.springframework.http.converter.ResourceRegionHttpMessageConverter;
import org.springframework.http.server.ServletServerHttpRequest;
import org.springframework.http.server.ServletServerHttpResponse;

/** Answers conditional and range requests for a GET that has succeeded, by the rules of RFC 9110. */
final class ConditionalRequests {
    private static final ResourceRegionHttpMessageConverter REGIONS = new ResourceRegionHttpMessageConverter();
    private static final ResourceHttpMessageConverter WHOLE = new ResourceHttpMessageConverter();

    private ConditionalRequests() {}

    /**
     * Sets 304 or 412 and returns true if the response's ETag or Last-Modified makes a body needless. Spring's own check ignores
     * If-Match on a GET, so a client that resumes a download would join parts of two versions.
     */
    static boolean answersCondition(HttpServletRequest request, HttpServletResponse response) {
        String tag = response.getHeader(HttpHeaders.ETAG);
        long modified = millis(response.getHeader(HttpHeaders.LAST_MODIFIED));
        if (tag == null && modified < 0) {
            return false;
        }
        HttpHeaders given = new ServletServerHttpRequest(request).getHeaders();
        boolean failed = given.containsHeader(HttpHeaders.IF_MATCH)
                ? !containsETag(given.getOrEmpty(HttpHeaders.IF_MATCH), tag, true)
                : given.getIfUnmodifiedSince() >= 0 && modified > given.getIfUnmodifiedSince();
        boolean known = given.containsHeader(HttpHeaders.IF_NONE_MATCH)
                ? containsETag(given.getOrEmpty(HttpHeaders.IF_NONE_MATCH), tag, false)
                : modified >= 0 && modified <= given.getIfModifiedSince();
        if (failed || known) {
            response.setStatus(
                    failed ? HttpServletResponse.SC_PRECONDITION_FAILED : HttpServletResponse.SC_NOT_MODIFIED);
        }
        return failed || known;
    }

    /** Returns whether the header lines list the ETag. A tag that the route has set without quotes matches with or without them. */
    private static boolean containsETag(List<String> lines, @Nullable String tag, boolean strongly) {
        return MediaRange.splitAll(lines)
                .anyMatch(listed -> listed.equals("*")
                        || (tag != null && ETag.create(listed).compare(ETag.create(tag), strongly)));
    }

    private static long millis(@Nullable String date) {
        HttpHeaders parser = new HttpHeaders();
        parser.set(HttpHeaders.LAST_MODIFIED, requireNonNullElse(date, ""));
        return parser.getLastModified();
    }

    /** Answers a Range request with 206 or 416. Returns false if the whole content is to be sent. */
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
        long length = content.contentLength();
        List<ResourceRegion> regions;
        try {
            regions = HttpRange.parseRanges(range).stream()
                    .filter(one -> one.getRangeStart(length) < length)
                    .map(one -> one.toResourceRegion(content))
                    .toList();
        } catch (IllegalArgumentException malformed) {
            regions = List.of();
        }
        if (regions.size() > 1
                && regions.stream().mapToLong(ResourceRegion::getCount).sum() >= length) {
            return false;
        }
        if (regions.isEmpty()) {
            response.setStatus(HttpServletResponse.SC_REQUESTED_RANGE_NOT_SATISFIABLE);
            response.setHeader(HttpHeaders.CONTENT_RANGE, "bytes */" + length);
        } else {
            response.setStatus(HttpServletResponse.SC_PARTIAL_CONTENT);

            REGIONS.write(regions, type, new ServletServerHttpResponse(response));
        }
        return true;
    }

    /** Evaluates If-Range. Spring ignores that header, so a client that resumes would join parts of two versions. */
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
