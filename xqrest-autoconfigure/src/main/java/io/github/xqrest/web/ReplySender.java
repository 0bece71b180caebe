package io.github.xqrest.web;

import io.github.xqrest.content.Rendered;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.exchange.UrlParameters;
import io.github.xqrest.work.Work;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.springframework.core.io.Resource;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;

/** The last step: serializes the reply, commits the request's work, and only then sends the first byte. */
final class ReplySender {
    private static final Set<String> COMPUTED = Set.of("content-type", "content-length", "transfer-encoding");
    private static final Set<String> ADDED_TO = Set.of("set-cookie", "vary", "link");

    private final MessageConverters converters;
    private final StaticFileHandler files;
    private final Outcome outcome;

    ReplySender(MessageConverters converters, StaticFileHandler files, Outcome outcome) {
        this.outcome = outcome;
        this.converters = converters;
        this.files = files;
    }

    void send(Exchange exchange, HttpServletResponse response) throws IOException, ServletException {
        if (exchange.hasPresenter() && !exchange.reply().isDelegated()) {
            exchange.step(exchange::render);
        }
        Reply reply = exchange.reply();
        String forward = reply.forward();
        Resource file = reply.file();
        if (forward != null) {
            forward(forward, exchange, response);
        } else if (file != null) {
            copyHeaders(exchange, response);
            CommittingResponse committing = new CommittingResponse(response, exchange.work(), outcome);
            files.send(file, exchange.request(), committing);
            committing.finish(exchange.request());
        } else {
            sendBody(exchange, response);
        }
    }

    private void sendBody(Exchange exchange, HttpServletResponse response) throws IOException {
        Rendered content = exchange.render();
        Reply reply = exchange.reply();
        Rendered body = reply.status() == 204 || reply.status() == 304 ? null : content;
        if (body != null && reply.wantsCompression()) {
            body = compressed(body, exchange);
        }
        MediaType label = body == null ? reply.contentType() : null;
        int status = Outcome.truthful(reply.status(), exchange.work());
        if (status >= 500) {
            // Code that catches an error and reports it as a 500 has failed all the same.
            exchange.work().rollBack();
        }
        MediaType type = body == null ? label : body.type();
        outcome.commit(
                exchange.work(),
                response,
                () -> sizeOfHeaders(exchange) + String.valueOf(type).length());
        response.setStatus(status);
        copyHeaders(exchange, response);
        if (body != null) {
            converters.send(body, response);
        } else if (label != null) {
            response.setContentType(label.toString());
        }
        String length = reply.header(HttpHeaders.CONTENT_LENGTH);
        if (body == null && length != null && exchange.request().getMethod().equals("HEAD")) {
            response.setHeader(HttpHeaders.CONTENT_LENGTH, length);
        }
    }

    private static long sizeOfHeaders(Exchange exchange) {
        return exchange.prefix().length()
                + exchange.reply().headers().entrySet().stream()
                        .mapToLong(header -> Outcome.size(header.getKey(), header.getValue()))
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
        // Codings weigh like media types, so borrow that parser.
        List<MediaRange> accepted = exchange.headers(HttpHeaders.ACCEPT_ENCODING).stream()
                .flatMap(header -> MediaRange.split(header).stream())
                .map(coding -> MediaRange.parse("coding/" + coding))
                .filter(Objects::nonNull)
                .toList();
        if (new MediaRange("coding", "gzip", 1, "").deciding(accepted) == null
                || reply.header(HttpHeaders.CONTENT_ENCODING) != null) {
            return body;
        }

        reply.setHeader(HttpHeaders.CONTENT_ENCODING, "gzip");
        return body.gzipped();
    }

    /** A real servlet forward, so that filters and guards see it. The target shares the request's transaction. */
    private void forward(String target, Exchange exchange, HttpServletResponse response)
            throws IOException, ServletException {
        exchange.beginForward();
        HttpServletRequest request = exchange.request();
        String[] parts = target.split("\\?", 2);
        String folder = exchange.services().basePath()
                + (target.startsWith("/")
                        ? ""
                        : ModuleUris.folderOf(exchange.path().raw()));
        // Resolved here, so that guards see the same path as the container.
        String path = StringUtils.cleanPath(
                (folder + parts[0]).replaceAll("(?i)%2e", ".").replaceAll("/+", "/"));
        String servletPath = exchange.path()
                .servletPrefix()
                .substring(request.getContextPath().length());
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
        Work work = exchange.work();
        CommittingResponse committing = new CommittingResponse(response, work, outcome);
        dispatcher.forward(
                ReadRequest.wrap(request, exchange.state().body()),
                work.hasBegun() || work.undidWrites() ? committing : response);
        committing.finish(request);
    }
}
