package io.github.xqrest.functions.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoppedException;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.resources.ResourcePolicy;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestClientException;

/** Sends requests through the application's {@link RestClient}. Follows redirects itself, so that the resource policy sees each URL. */
public final class HttpSender {
    private static final int MOST_REDIRECTS = 10;
    private static final Duration LEAST_PATIENCE = Duration.ofSeconds(10);
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

    private final Supplier<RestClient> client;
    private final ResourcePolicy policy;
    private final long mostBytes;

    public record Received(int status, String message, HttpHeaders headers, byte[] body) {
        public MediaType type() {
            try {
                return requireNonNullElse(headers.getContentType(), MediaType.APPLICATION_OCTET_STREAM);
            } catch (InvalidMediaTypeException invalid) {
                return MediaType.APPLICATION_OCTET_STREAM;
            }
        }
    }

    /** @param client must not follow redirects */
    public HttpSender(Supplier<RestClient> client, ResourcePolicy policy, long mostBytes) {
        this.client = client;
        this.policy = policy;
        this.mostBytes = Math.min(mostBytes, Integer.MAX_VALUE - 16);
    }

    public Received send(Outgoing first) {
        Deadline deadline = requireNonNull(Deadline.current());
        Duration own = first.timeout();
        boolean ownIsShorter = own != null && own.compareTo(deadline.timeLeft()) < 0;
        Abort abort = new Abort(ownIsShorter ? requireNonNull(own) : deadline.timeLeft());
        try (abort) {
            return followed(first, abort);
        } catch (RestClientException | IllegalArgumentException failure) {
            if (abort.hasFired() && !ownIsShorter) {
                deadline.stop(StoppedException.Reason.TIMED_OUT);
                Watchdog.unwindIfStopped();
            }
            Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
            String reason =
                    requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
            // Messages name only the host, because the rest of the URL may hold a secret.
            String host = first.uri().getHost();
            throw abort.hasFired() || failure.getCause() instanceof HttpTimeoutException
                    ? HttpClientErrors.of("HC006", host + " has not answered in time.")
                    : HttpClientErrors.of("HC001", "The request to " + host + " has failed: " + reason);
        }
    }

    /**
     * Fetches a URL for {@code fn:doc} and similar functions, without following redirects. Returns null if the request fails or the
     * status is not 200. Waits for half of the query's remaining time, but at least ten seconds, so that the query can go on without it.
     */
    public byte @Nullable [] fetch(URI uri) {
        Duration half = requireNonNull(Deadline.current()).timeLeft().dividedBy(2);
        Duration timeout = half.compareTo(LEAST_PATIENCE) > 0 ? half : LEAST_PATIENCE;
        try {
            Received received =
                    send(new Outgoing(HttpMethod.GET, uri, new HttpHeaders(), null, null, false, false, timeout));
            return received.status == HttpStatus.OK.value() ? received.body : null;
        } catch (QueryException failure) {
            if (HttpClientErrors.includes(failure)) {
                return null;
            }
            throw failure;
        }
    }

    private Received followed(Outgoing first, Abort abort) {
        Outgoing request = first;
        RestClient sender = client.get();
        for (int redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
            Login login = request.login();
            Received received = once(sender, request, login == null ? null : login.unasked(), abort);
            String answer = login == null || received.status != 401
                    ? null
                    : login.answer(
                            received.headers.getOrEmpty(HttpHeaders.WWW_AUTHENTICATE), request.method(), request.uri());
            received = answer == null ? received : once(sender, request, answer, abort);
            String location = received.headers.getFirst(HttpHeaders.LOCATION);
            if (!request.followsRedirects() || location == null || !REDIRECTS.contains(received.status)) {
                return received;
            }
            Outgoing next = request.redirected(received.status, location);
            sender = request.goesToServerOf(next.uri()) ? sender : withoutCredentials();
            request = next;
        }
        throw HttpClientErrors.of(
                "HC001", first.uri().getHost() + " has redirected more than " + MOST_REDIRECTS + " times.");
    }

    /** Returns a client for redirects to another server. It drops the credentials that default headers, cookies and interceptors add. */
    private RestClient withoutCredentials() {
        return client.get()
                .mutate()
                .requestInterceptor((request, body, rest) -> {
                    List.copyOf(request.getHeaders().headerNames()).stream()
                            .filter(name -> !Outgoing.isForAnyServer(name))
                            .forEach(request.getHeaders()::remove);
                    return rest.execute(request, body);
                })
                .build();
    }

    private Received once(RestClient sender, Outgoing request, @Nullable String authorization, Abort abort) {
        if (!policy.mayFetch(request.uri())) {
            throw ResourcePolicy.refusal(
                    "send a request to", request.uri().toString().replaceAll("(?<=//)[^/]*@|\\?.*", ""));
        }
        RestClient.RequestBodySpec sending = sender.method(request.method())
                .uri(request.uri())
                .headers(headers -> {
                    headers.putAll(request.headers());
                    if (authorization != null) {
                        headers.set(HttpHeaders.AUTHORIZATION, authorization);
                    }
                });
        byte[] body = request.body();
        if (body != null) {
            sending.contentLength(body.length).body(out -> out.write(body));
        }
        return requireNonNull(sending.exchange((sent, response) -> {
            // Close the body here, because Spring would drain it before closing.
            try (InputStream in = response.getBody()) {
                abort.alsoClose(in);
                byte[] bytes = request.statusOnly() ? new byte[0] : in.readNBytes((int) mostBytes + 1);
                if (abort.hasFired()) {
                    throw new IOException("The time is up.");
                }
                if (bytes.length > mostBytes) {
                    throw QueryException.of(
                            "xqrest:limit",
                            "The answer of " + request.uri().getHost() + " is larger than " + mostBytes
                                    + " bytes (xqrest.limits.body-size).");
                }
                return new Received(
                        response.getStatusCode().value(), response.getStatusText(), response.getHeaders(), bytes);
            }
        }));
    }
}
