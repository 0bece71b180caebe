package io.github.xqrest.web;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.engine.Values;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.exchange.UrlParameters;
import io.github.xqrest.routing.Match;
import io.github.xqrest.routing.Selection;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.MediaType;
import org.springframework.web.HttpMediaTypeNotAcceptableException;
import org.springframework.web.HttpMediaTypeNotSupportedException;
import org.springframework.web.HttpRequestMethodNotSupportedException;

/** The responses that run no XQuery: OPTIONS, 405, 406, 415, the trailing-slash redirect and {@code /.init}. */
final class BuiltInResponses {
    private BuiltInResponses() {}

    /**
     * Answers OPTIONS. For a wrong method or media type, throws what Spring throws for a controller. Returns null if no route has the
     * path.
     */
    static @Nullable Match miss(Selection selection, Exchange exchange) throws ServletException {
        HttpServletRequest request = exchange.request();
        if (selection instanceof Selection.WrongMethod wrong) {
            if (!request.getMethod().equals("OPTIONS") || exchange.isPreflight()) {
                throw new HttpRequestMethodNotSupportedException(exchange.routingMethod(), wrong.allowed());
            }
            return answer(
                    wrong.template(), reply -> reply.setHeader(HttpHeaders.ALLOW, String.join(", ", wrong.allowed())));
        }
        if (selection instanceof Selection.UnsupportedType unsupported) {
            throw new HttpMediaTypeNotSupportedException(
                    exchange.requestBody().type(),
                    mediaTypes(unsupported.consumable()),
                    HttpMethod.valueOf(request.getMethod()));
        }
        if (selection instanceof Selection.NotAcceptable unacceptable) {
            throw new HttpMediaTypeNotAcceptableException(mediaTypes(unacceptable.producible()));
        }
        return null;
    }

    private static List<MediaType> mediaTypes(List<String> ranges) {
        return ranges.stream()
                .filter(range -> !range.startsWith("*"))
                .map(MediaType::parseMediaType)
                .toList();
    }

    static @Nullable Match toggleTrailingSlash(Exchange exchange) {
        String path = exchange.path().toggleTrailingSlash().raw();
        String target = UrlParameters.append(path, exchange.request().getQueryString());
        // To a browser, a path that starts with two slashes names another host.
        return path.startsWith("//") ? null : answer("/**", reply -> reply.redirect(308, target));
    }

    static Match reload(LiveApplication live) {
        return answer("/.init", reply -> {
            Application rejected = live.reload() ? null : live.rejected();
            reply.status(rejected == null ? 200 : 500);
            reply.body(Values.string(rejected == null ? "Reloaded." : rejected.report()));
        });
    }

    private static Match answer(String template, Consumer<Reply> write) {
        return new Match(template, (exchange, variables) -> write.accept(exchange.reply()));
    }
}
