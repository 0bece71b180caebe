package io.github.xqrest.xquerrail;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Values;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.functions.web.CookieAge;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ResponseCookie;
import org.springframework.web.util.UriUtils;

/** The functions for cookies in XQuerrail's {@code response:} library. */
final class ResponseCookies {

    private static final String COOKIE =
            "($name as xs:string, $value as xs:string[, $age as xs:duration?, $secure as xs:boolean?, $domain as xs:string?, $path as xs:string?])";

    private ResponseCookies() {}

    static Library addTo(Library library) {
        return library.pure("set-cookie" + COOKIE + " as xs:string", call -> Values.string(cookie(call)))
                .action(
                        "add-cookie" + COOKIE,
                        call -> Exchange.of(call).reply().addHeader(HttpHeaders.SET_COOKIE, cookie(call)))
                .action(
                        "remove-cookie($name as xs:string[, $secure as xs:boolean?, $domain as xs:string?, $path as xs:string?])",
                        call -> Exchange.of(call)
                                .reply()
                                .addHeader(
                                        HttpHeaders.SET_COOKIE,
                                        cookie(call.string(0), "", call, 1)
                                                .maxAge(0)
                                                .build()
                                                .toString()))
                .pure("cookie($name as xs:string) as xs:string?", RequestLibrary::cookie);
    }

    private static String cookie(Call call) {
        return cookie(call.string(0), call.string(1), call, 3)
                .maxAge(CookieAge.inSeconds(call.optionalItem(2)))
                .build()
                .toString();
    }

    /** @param next the position of the first of the arguments secure, domain and path */
    private static ResponseCookie.ResponseCookieBuilder cookie(String name, String value, Call call, int next) {
        return ResponseCookie.from(name, UriUtils.encode(value, UTF_8))
                .httpOnly(true)
                .secure(call.isTrue(next))
                .domain(call.optionalString(next + 1))
                .path(call.string(next + 2, "/"));
    }
}
