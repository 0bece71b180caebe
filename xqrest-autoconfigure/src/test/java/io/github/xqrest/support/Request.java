package io.github.xqrest.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Base64;
import java.util.concurrent.CompletableFuture;

/** A request to a test server on loopback. */
public final class Request {
    private final HttpRequest.Builder builder;
    private final String method;
    private HttpRequest.BodyPublisher body = HttpRequest.BodyPublishers.noBody();

    public Request(int port, String method, String target) {
        this.builder = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + target))
                .timeout(Patience.FOR_AN_ANSWER);
        this.method = method;
    }

    /** Names and values in turn. */
    public Request headers(String... headers) {
        if (headers.length > 0) {
            builder.headers(headers);
        }
        return this;
    }

    /** The test users have their name as their password. */
    public Request as(String user) {
        return headers(
                "Authorization", "Basic " + Base64.getEncoder().encodeToString((user + ":" + user).getBytes(UTF_8)));
    }

    public Request body(String type, String text) {
        return body(type, text.getBytes(UTF_8));
    }

    public Request body(String type, byte[] bytes) {
        body = HttpRequest.BodyPublishers.ofByteArray(bytes);
        return type == null ? this : headers("Content-Type", type);
    }

    public Request chunked(String type, byte[] bytes) {
        body = HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(bytes));
        return headers("Content-Type", type);
    }

    /** Each part as its header lines and its content in turn. */
    public Request multipart(String subtype, String... headsAndContents) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < headsAndContents.length; i += 2) {
            text.append("--B\r\n")
                    .append(headsAndContents[i].replace("\n", "\r\n"))
                    .append("\r\n\r\n")
                    .append(headsAndContents[i + 1])
                    .append("\r\n");
        }
        return body("multipart/" + subtype + "; boundary=B", text + "--B--\r\n");
    }

    public static String field(String name) {
        return "Content-Disposition: form-data; name=\"" + name + "\"";
    }

    public static String file(String name, String fileName) {
        return field(name) + "; filename=\"" + fileName + "\"";
    }

    public Answer send() {
        return sendAsync().join();
    }

    public CompletableFuture<Answer> sendAsync() {
        int logged = Warnings.count();
        return Server.CLIENT
                .sendAsync(builder.method(method, body).build(), HttpResponse.BodyHandlers.ofByteArray())
                .thenApply(response -> new Answer(response, Warnings.since(logged)));
    }
}
