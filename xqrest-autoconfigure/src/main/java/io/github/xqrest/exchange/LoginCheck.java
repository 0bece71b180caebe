package io.github.xqrest.exchange;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.compatibility.Profile;
import jakarta.servlet.DispatcherType;
import java.util.Base64;
import org.springframework.http.HttpHeaders;
import org.springframework.util.StringUtils;

/**
 * Does what eXist does before any function runs, and what its applications rely on. Credentials that Spring Security has not accepted get
 * 401, and so does a guest's write to the store.
 */
public record LoginCheck(boolean guestsMayWrite) {
    public void applyTo(Exchange exchange) {
        if (!exchange.xml().has(Profile.Switch.CHECK_LOGINS)) {
            return;
        }
        String user = exchange.caller().name();
        if (user == null && !guestsMayWrite) {
            exchange.work().refuseWrites(() -> challenge("A guest may not write. Log in."));
        }
        String credentials = exchange.request().getHeader(HttpHeaders.AUTHORIZATION);
        // The page that shows this very refusal must still be served.
        if (credentials != null
                && exchange.request().getDispatcherType() != DispatcherType.ERROR
                && (user == null || namesAnotherUser(credentials, user))) {
            throw challenge("The credentials have not been accepted.");
        }
    }

    /** A user who has logged in by a form may send a header that nothing has checked, and applications take the name from there. */
    private static boolean namesAnotherUser(String credentials, String user) {
        try {
            return StringUtils.startsWithIgnoreCase(credentials, "Basic ")
                    && !StringUtils.startsWithIgnoreCase(
                            new String(
                                    Base64.getDecoder()
                                            .decode(credentials
                                                    .substring("Basic ".length())
                                                    .strip()),
                                    UTF_8),
                            user + ":");
        } catch (IllegalArgumentException notBase64) {
            return true;
        }
    }

    private static HttpError challenge(String reason) {
        HttpError error = new HttpError(401, reason);
        error.getHeaders().set(HttpHeaders.WWW_AUTHENTICATE, "Basic realm=\"exist\"");
        return error;
    }
}
