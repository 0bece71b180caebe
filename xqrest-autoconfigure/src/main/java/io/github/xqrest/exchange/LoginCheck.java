package io.github.xqrest.exchange;

import io.github.xqrest.compatibility.Profile;
import org.springframework.http.HttpHeaders;

/**
 * Does what eXist does before any function runs, and what its applications rely on. Credentials that Spring Security has not accepted get
 * 401, and so does a guest's write to the store.
 */
public record LoginCheck(boolean guestsMayWrite) {
    public void applyTo(Exchange exchange) {
        if (!exchange.xml().has(Profile.Switch.CHECK_LOGINS)
                || exchange.caller().name() != null) {
            return;
        }
        if (exchange.request().getHeader(HttpHeaders.AUTHORIZATION) != null) {
            throw challenge("The credentials have not been accepted.");
        }
        if (!guestsMayWrite) {
            exchange.work().refuseWrites(() -> challenge("A guest may not write. Log in."));
        }
    }

    private static HttpError challenge(String reason) {
        HttpError error = new HttpError(401, reason);
        error.getHeaders().set(HttpHeaders.WWW_AUTHENTICATE, "Basic realm=\"exist\"");
        return error;
    }
}
