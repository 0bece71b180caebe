package io.github.xqrest.web;

import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.work.UnitOfWork;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Collection;
import java.util.Objects;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.env.PropertyResolver;
import org.springframework.http.HttpStatusCode;
import org.springframework.util.unit.DataSize;

/** Commits a request's unit of work so that the status is true: a 2xx means that the writes are stored, and an error that they are not. */
final class Committer {
    private static final Logger log = LoggerFactory.getLogger(Committer.class);

    /** Leaves room for the status line, and for the headers that the container and Spring Security add at the last moment. */
    private static final int RESERVED_HEADER_BYTES = 640;

    private final long maxHeaderBytes;

    Committer(PropertyResolver properties) {
        this.maxHeaderBytes = Stream.of("tomcat", "jetty")
                .map(server -> properties.getProperty("server." + server + ".max-http-response-header-size"))
                .filter(Objects::nonNull)
                .map(DataSize::parse)
                .findFirst()
                .orElse(DataSize.ofKilobytes(8))
                .toBytes();
    }

    /** Returns 500 in place of a 2xx status if the request's writes have been rolled back, or else the given status. */
    static int effectiveStatus(int status, UnitOfWork work) {
        return work.undidWrites() && HttpStatusCode.valueOf(status).is2xxSuccessful() ? 500 : status;
    }

    /** @param further supplies the size of the headers that are not in the response yet */
    void commit(UnitOfWork work, HttpServletResponse response, LongSupplier further) {
        // The container would notice oversized headers only after the commit, and answer 500.
        if (work.hasBegun() && sizeOfHeaders(response) + further.getAsLong() > maxHeaderBytes && work.hasWritten()) {
            work.abandon();
            log.error(
                    "A request's writes were undone, because its headers are too large to send (server.tomcat.max-http-response-header-size).");
            throw new HttpError(500, "The headers of the response are too large. Nothing was stored.");
        }
        work.commit();
    }

    private static long sizeOfHeaders(HttpServletResponse response) {
        return RESERVED_HEADER_BYTES
                + response.getHeaderNames().stream()
                        .distinct()
                        .mapToLong(name -> size(name, response.getHeaders(name)))
                        .sum();
    }

    static long size(String name, Collection<String> values) {
        return values.stream()
                .mapToLong(value -> name.length() + value.length() + ": \r\n".length())
                .sum();
    }
}
