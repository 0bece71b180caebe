package io.github.xqrest.functions.exist;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.functions.web.CookieAge;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ContentDisposition;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ResponseCookie;

/** eXist's {@code response:} module. */
record ResponseFunctions(Xml xml) {
    Library library() {
        return new Library(Namespaces.exist("response"))
                .pure("exists() as xs:boolean", call -> Values.bool(Exchange.ofIfAny(call) != null))
                .action(
                        "set-status-code($code as xs:integer)",
                        call -> reply(call).status(call.integer(0, 0)))
                .action(
                        "set-header($name as xs:string, $value as xs:string)",
                        call -> reply(call).setHeader(call.string(0), call.string(1)))
                .action("redirect-to($url as xs:string)", call -> reply(call).redirect(302, call.string(0)))
                .action(
                        "set-cookie($name as xs:string, $value as xs:string[, $max-age as xs:duration?, $secure as xs:boolean?, $domain as xs:string?, $path as xs:string?, $http-only as xs:boolean?, $same-site as xs:string?])",
                        call -> reply(call).addHeader(HttpHeaders.SET_COOKIE, cookie(call)))
                .action("stream($content as item()*, $options as xs:string)", call -> {
                    reply(call).overrideSerialization(ExistOptions.serialization(call.string(1), xml));
                    reply(call).stream(call.value(0));
                })
                .action(
                        "stream-binary($binary as xs:base64Binary, $type as xs:string[, $file-name as xs:string?])",
                        ResponseFunctions::streamBinary);
    }

    private static void streamBinary(Call call) {
        reply(call).contentType(call.string(1));
        if (!call.string(2).isEmpty()) {
            ContentDisposition disposition =
                    ContentDisposition.inline().filename(call.string(2), UTF_8).build();
            reply(call).setHeader(HttpHeaders.CONTENT_DISPOSITION, disposition.toString());
        }
        reply(call).stream(call.value(0));
    }

    private static String cookie(Call call) {
        try {
            return ResponseCookie.from(call.string(0), call.string(1))
                    .maxAge(CookieAge.inSeconds(call.optionalItem(2)))
                    .secure(call.isTrue(3))
                    .domain(call.optionalString(4))
                    .path(call.optionalString(5))
                    .httpOnly(call.isTrue(6))
                    .sameSite(sameSite(call.optionalString(7)))
                    .build()
                    .toString();
        } catch (IllegalArgumentException invalid) {
            throw DatabaseTree.failure("The cookie " + call.string(0) + " cannot be sent: " + invalid.getMessage());
        }
    }

    private static @Nullable String sameSite(@Nullable String given) {
        if (given != null && !given.matches("(?i)strict|lax|none")) {
            throw new IllegalArgumentException("SameSite is Strict, Lax or None.");
        }
        return given;
    }

    private static Reply reply(Call call) {
        return Exchange.of(call).reply();
    }
}
