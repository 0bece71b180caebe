package io.github.xqrest.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse;
import java.nio.charset.Charset;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import org.springframework.http.MediaType;

/**
 * A response, with assertions that can be chained.
 *
 * @param warnings what this process has logged during the request
 */
public record Answer(HttpResponse<byte[]> response, String warnings) {
    public int status() {
        return response.statusCode();
    }

    public byte[] bytes() {
        if (!header("Content-Encoding").equals("gzip")) {
            return response.body();
        }
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(response.body()))) {
            return in.readAllBytes();
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    public String text() {
        Charset charset = header("Content-Type").isEmpty()
                ? null
                : MediaType.parseMediaType(header("Content-Type")).getCharset();
        return new String(bytes(), requireNonNullElse(charset, UTF_8));
    }

    /** All its values, joined; empty if there is none. */
    public String header(String name) {
        return String.join(", ", response.headers().allValues(name));
    }

    /** The session cookie, as a Cookie header wants it. */
    public String cookie() {
        return header("Set-Cookie").split(";")[0];
    }

    public Answer is(String body) {
        return is(200, body);
    }

    public Answer is(int status, String body) {
        assertThat(status() + " " + text()).as(description()).isEqualTo(status + " " + body);
        return this;
    }

    public Answer is(int status) {
        assertThat(status)
                .as("Any crash gives a 500, so name the cause with failsWith")
                .isNotEqualTo(500);
        return hasStatus(status);
    }

    /** A 500 whose cause, in the log or in the body, has these pieces. */
    public Answer failsWith(String... pieces) {
        hasStatus(500);
        assertThat(warnings + "\n" + text())
                .as("the cause for %s", description())
                .contains(pieces);
        return this;
    }

    private Answer hasStatus(int status) {
        assertThat(status())
                .as("%s answered %s %s", description(), text(), warnings)
                .isEqualTo(status);
        return this;
    }

    public Answer has(String... pieces) {
        assertThat(text()).as(description()).contains(pieces);
        return this;
    }

    public Answer lacks(String... pieces) {
        assertThat(text()).as(description()).doesNotContain(pieces);
        return this;
    }

    public Answer withHeader(String name, String value) {
        assertThat(header(name)).as("%s of %s", name, description()).isEqualTo(value);
        return this;
    }

    public Answer withType(String prefix) {
        assertThat(header("Content-Type")).as(description()).startsWith(prefix);
        return this;
    }

    public Answer redirectsTo(int status, String location) {
        return is(status).withHeader("Location", location);
    }

    private String description() {
        return response.request().method() + " " + response.uri().getRawPath()
                + Objects.toString(response.uri().getRawQuery(), "");
    }
}
