package io.github.xqrest.functions.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.limits.StoppedException;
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
    private static final int MAX_REDIRECTS = 10;
    private static final Duration MIN_FETCH_TIMEOUT = Duration.ofSeconds(10);
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

    private final Supplier<RestClient> client;
    private final ResourcePolicy policy;
    private final long maxBytes;

    public record Response(int status, String message, HttpHeaders headers, byte[] body) {
        public MediaType type() {
            try {
                return requireNonNullElse(headers.getContentType(), MediaType.APPLICATION_OCTET_STREAM);
            } catch (InvalidMediaTypeException invalid) {
                return MediaType.APPLICATION_OCTET_STREAM;
            }
        }
    }

    /** @param client must not follow redirects */
    public HttpSender(Supplier<RestClient> client, ResourcePolicy policy, long maxBytes) {
        this.client = client;
        this.policy = policy;
        this.maxBytes = Math.min(maxBytes, Integer.MAX_VALUE - 16);
    }

    public Response send(OutgoingRequest first) {
        Deadline deadline = requireNonNull(Deadline.current());
        Duration own = first.timeout();
        boolean ownIsShorter = own != null && own.compareTo(deadline.timeLeft()) < 0;
        RequestTimer timer = new RequestTimer(ownIsShorter ? requireNonNull(own) : deadline.timeLeft());
        try (timer) {
            return sendFollowingRedirects(first, timer);
        } catch (RestClientException | IllegalArgumentException failure) {
            if (timer.hasExpired() && !ownIsShorter) {
                deadline.stop(StoppedException.Reason.TIMED_OUT);
                Watchdog.unwindIfStopped();
            }
            Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
            String reason =
                    requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
            // Messages name only the host, because the rest of the URL may hold a secret.
            String host = first.uri().getHost();
            throw timer.hasExpired() || failure.getCause() instanceof HttpTimeoutException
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
        Duration timeout = half.compareTo(MIN_FETCH_TIMEOUT) > 0 ? half : MIN_FETCH_TIMEOUT;
        try {
            Response received = send(
                    new OutgoingRequest(HttpMethod.GET, uri, new HttpHeaders(), null, null, false, false, timeout));
            return received.status == HttpStatus.OK.value() ? received.body : null;
        } catch (QueryException failure) {
            if (HttpClientErrors.includes(failure)) {
                return null;
            }
            throw failure;
        }
    }

    private Response sendFollowingRedirects(OutgoingRequest first, RequestTimer timer) {
        OutgoingRequest request = first;
        RestClient sender = client.get();
        for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
            Credentials credentials = request.credentials();
            Response received = sendOnce(
                    sender, request, credentials == null ? null : credentials.preemptiveAuthorization(), timer);
            String answer = credentials == null || received.status != 401
                    ? null
                    : credentials.answer(
                            received.headers.getOrEmpty(HttpHeaders.WWW_AUTHENTICATE), request.method(), request.uri());
            received = answer == null ? received : sendOnce(sender, request, answer, timer);
            String location = received.headers.getFirst(HttpHeaders.LOCATION);
            if (!request.followsRedirects() || location == null || !REDIRECTS.contains(received.status)) {
                return received;
            }
            OutgoingRequest next = request.redirected(received.status, location);
            sender = request.goesToServerOf(next.uri()) ? sender : withoutCredentials();
            request = next;
        }
        throw HttpClientErrors.of(
                "HC001", first.uri().getHost() + " has redirected more than " + MAX_REDIRECTS + " times.");
    }

    /** Returns a client for redirects to another server. It drops the credentials that default headers, cookies and interceptors add. */
    private RestClient withoutCredentials() {
        return client.get()
                .mutate()
                .requestInterceptor((request, body, rest) -> {
                    List.copyOf(request.getHeaders().headerNames()).stream()
                            .filter(name -> !OutgoingRequest.isForAnyServer(name))
                            .forEach(request.getHeaders()::remove);
                    return rest.execute(request, body);
                })
                .build();
    }

    private Response sendOnce(
            RestClient sender, OutgoingRequest request, @Nullable String authorization, RequestTimer timer) {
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
                timer.closeOnExpiry(in);
                byte[] bytes = request.statusOnly() ? new byte[0] : in.readNBytes((int) maxBytes + 1);
                if (timer.hasExpired()) {
                    throw new IOException("The time is up.");
                }
                if (bytes.length > maxBytes) {
                    throw QueryException.of(
                            "xqrest:limit",
                            "The answer of " + request.uri().getHost() + " is larger than " + maxBytes
                                    + " bytes (xqrest.limits.body-size).");
                }
                return new Response(
                        response.getStatusCode().value(), response.getStatusText(), response.getHeaders(), bytes);
            }
        }));
    }
}
