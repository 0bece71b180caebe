package io.github.xqrest.web;

import io.github.xqrest.content.Format;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.FileBinary;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.exchange.RequestBody;
import io.github.xqrest.exchange.RoutePath;
import io.github.xqrest.exchange.UrlParameters;
import io.github.xqrest.work.UnitOfWork;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.Resource;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;

/** The last step: serializes the reply, commits the request's work, and only then sends the first byte. */
record ReplySender(MessageConverters converters, StaticFileHandler files, Committer committer) {
    private static final Logger log = LoggerFactory.getLogger(ReplySender.class);
    private static final Set<String> COMPUTED = Set.of("content-type", "content-length", "transfer-encoding");
    private static final Set<String> ADDED_TO = Set.of("set-cookie", "vary", "link");

    void send(Exchange exchange, HttpServletResponse response) throws IOException, ServletException {
        if (exchange.hasDeferredRendering() && !exchange.reply().isDelegated()) {
            exchange.step(exchange::render);
        }
        Reply reply = exchange.reply();
        String forward = reply.forward();
        Resource file = reply.file();
        if (forward != null) {
            forward(forward, exchange, response);
        } else if (file != null) {
            copyHeaders(exchange, response);
            CommittingResponse committing = new CommittingResponse(response, exchange.work(), committer);
            files.send(file, exchange.request(), committing);
            committing.finish(exchange.request());
        } else {
            sendBody(exchange, response);
        }
    }

    private void sendBody(Exchange exchange, HttpServletResponse response) throws IOException {
        Reply reply = exchange.reply();
        // The code that forwarded here (XQuery, an error page or Spring Security) may have set a status.
        int status =
                Committer.effectiveStatus(reply.hasStatus() ? reply.status() : response.getStatus(), exchange.work());
        boolean bodiless = status == 204 || status == 304;
        MediaType typeOfFile = bodiless ? null : exchange.typeOfUnreadFile();
        if (typeOfFile != null && reply.body() instanceof FileBinary file) {
            try {
                Resource content = file.content();
                if (!begin(status, typeOfFile, content, exchange, response)) {
                    ConditionalRequests.stream(content, typeOfFile, exchange.request(), response);
                }
            } finally {
                file.close();
            }
            return;
        }
        Rendered content = exchange.render();
        if (content == null || bodiless) {
            sendWithoutBody(status, exchange, response);
            return;
        }
        Rendered body = reply.wantsCompression() ? compressed(content, exchange) : content;
        boolean binary = body == content && body.type().getCharset() == null && Format.of(body.type()) != Format.JSON;
        try (Bytes bytes = body.content()) {
            if (!begin(status, body.type(), binary ? bytes : null, exchange, response)) {
                converters.send(body, response);
            }
        }
    }

    private void sendWithoutBody(int status, Exchange exchange, HttpServletResponse response) throws IOException {
        MediaType label = exchange.reply().contentType();
        if (begin(status, label, null, exchange, response)) {
            return;
        }
        if (label != null) {
            response.setContentType(label.toString());
        }
        String length = exchange.reply().header(HttpHeaders.CONTENT_LENGTH);
        if (length != null && exchange.request().getMethod().equals("HEAD")) {
            response.setHeader(HttpHeaders.CONTENT_LENGTH, length);
        }
    }

    /**
     * Ends the unit of work, and sets status and headers. Returns whether a condition or a range has completed the response.
     *
     * @param binary the body, if a range of it may be asked for
     */
    private boolean begin(
            int status,
            @Nullable MediaType type,
            @Nullable Resource binary,
            Exchange exchange,
            HttpServletResponse response)
            throws IOException {
        HttpServletRequest request = exchange.request();
        if (status >= 500) {
            // Code that catches an error and reports it as a 500 has failed all the same.
            exchange.work().rollBack();
            logFailure(status, exchange);
        }
        // A 412 or 416 must not follow a write.
        boolean negotiable = status == 200
                && (request.getMethod().equals("GET") || request.getMethod().equals("HEAD"))
                && (binary != null
                        || !exchange.reply().headers().isEmpty()
                        || request.getDispatcherType() == DispatcherType.FORWARD)
                && !exchange.work().hasWritten();
        LongSupplier furtherHeaders =
                () -> sizeOfHeaders(exchange) + String.valueOf(type).length();
        committer.commit(exchange.work(), response, furtherHeaders);
        response.setStatus(status);
        copyHeaders(exchange, response);
        return negotiable
                && ((exchange.reply().isConditional() && ConditionalRequests.answersCondition(request, response))
                        || (binary != null
                                && type != null
                                && ConditionalRequests.answersRange(binary, type, request, response)));
    }

    private static void logFailure(int status, Exchange exchange) {
        HttpServletRequest request = exchange.request();
        if (request.getDispatcherType() != DispatcherType.ERROR) {
            log.warn(
                    "{} {} was answered with {} by {} {}",
                    request.getMethod(),
                    request.getRequestURI(),
                    status,
                    exchange.destination().module(),
                    exchange.destination().function());
        }
    }

    private static long sizeOfHeaders(Exchange exchange) {
        return exchange.prefix().length()
                + exchange.reply().headers().entrySet().stream()
                        .mapToLong(header -> Committer.size(header.getKey(), header.getValue()))
                        .sum();
    }

    static void copyHeaders(Exchange exchange, HttpServletResponse response) {
        Reply reply = exchange.reply();
        reply.headers().forEach((name, values) -> {
            String key = name.toLowerCase(Locale.ROOT);
            if (key.equals("location") && reply.isRedirect()) {
                response.setHeader(HttpHeaders.LOCATION, external(values.get(values.size() - 1), exchange));
            } else if (!COMPUTED.contains(key)) {
                for (int i = 0; i < values.size(); i++) {
                    if (i == 0 && !ADDED_TO.contains(key)) {
                        response.setHeader(name, values.get(i));
                    } else {
                        response.addHeader(name, values.get(i));
                    }
                }
            }
        });
    }

    private static String external(String target, Exchange exchange) {
        boolean fromRoot = target.isEmpty() || target.startsWith("?")
                ? exchange.reply().status() == 308
                : target.startsWith("/") && !target.startsWith("//");
        return fromRoot ? exchange.prefix() + target : target;
    }

    private static Rendered compressed(Rendered body, Exchange exchange) {
        Reply reply = exchange.reply();
        reply.addHeader(HttpHeaders.VARY, HttpHeaders.ACCEPT_ENCODING);
        // Content codings have quality values as media types do, so borrow that parser.
        List<MediaRange> accepted = MediaRange.splitAll(exchange.headers(HttpHeaders.ACCEPT_ENCODING))
                .map(coding -> MediaRange.parse("coding/" + coding))
                .filter(Objects::nonNull)
                .toList();
        if (new MediaRange("coding", "gzip", 1, "").bestMatch(accepted) == null
                || reply.header(HttpHeaders.CONTENT_ENCODING) != null) {
            return body;
        }

        reply.setHeader(HttpHeaders.CONTENT_ENCODING, "gzip");
        return body.gzipped();
    }

    /** Does a real servlet forward, so that filters and guards see it. The target shares the request's transaction. */
    private void forward(String target, Exchange exchange, HttpServletResponse response)
            throws IOException, ServletException {
        exchange.beginForward(target);
        HttpServletRequest request = exchange.request();
        String[] parts = target.split("\\?", 2);
        RoutePath current = exchange.path();
        String folder =
                exchange.services().basePath() + (target.startsWith("/") ? "" : ModuleUris.folderOf(current.raw()));
        // Resolve the path here, so that guards see the same path as the container.
        String path = StringUtils.cleanPath(
                (folder + parts[0]).replaceAll("(?i)%2e", ".").replaceAll("/+", "/"));
        String servletPath =
                current.servletPrefix().substring(request.getContextPath().length());
        boolean reachable = path.startsWith("/")
                && !path.matches("(?i)/(\\.\\.|WEB-INF|META-INF)([/;].*)?|.*(/\\.{1,2};|%2f|%5c).*");
        RequestDispatcher dispatcher = reachable
                ? request.getRequestDispatcher(
                        servletPath + UrlParameters.append(path, parts.length > 1 ? parts[1] : null))
                : null;
        if (dispatcher == null) {
            throw QueryException.of("web:invalid", "There is no forwarding to " + target + ".");
        }
        copyHeaders(exchange, response);
        UnitOfWork work = exchange.work();
        if (exchange.reply().hasStatus()) {
            response.setStatus(exchange.reply().status());
        }
        if (response.getStatus() >= 500) {
            work.abandon();
        }
        CommittingResponse committing = new CommittingResponse(response, work, committer);
        dispatcher.forward(
                RequestBody.isForm(request) ? request : new CachedBodyRequest(request),
                work.hasBegun() || work.undidWrites() ? committing : response);
        committing.finish(request);
    }
}
