package io.github.xqrest.web;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.Rendered;
import io.github.xqrest.content.ResultWriter;
import jakarta.servlet.http.HttpServletResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpOutputMessage;
import org.springframework.http.MediaType;
import org.springframework.http.converter.ByteArrayHttpMessageConverter;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.http.converter.ResourceHttpMessageConverter;
import org.springframework.http.server.ServletServerHttpResponse;
import org.springframework.util.function.SingletonSupplier;

/** The application's HttpMessageConverters, through which every body leaves. */
public final class MessageConverters implements ResultWriter.Converters {
    private static final ResourceHttpMessageConverter STREAMING = new ResourceHttpMessageConverter();

    private final Supplier<List<HttpMessageConverter<?>>> converters;
    private final HttpMessageConverter<?> fallback = new ByteArrayHttpMessageConverter();

    /** @param converters called on first use, because Spring MVC is configured after its interceptors are created */
    public MessageConverters(Supplier<List<HttpMessageConverter<?>>> converters) {
        this.converters = SingletonSupplier.of(converters);
    }

    @Override
    public @Nullable Rendered write(Object value, MediaType type) {
        HttpMessageConverter<?> converter = find(value.getClass(), type);
        if (converter == null) {
            return null;
        }
        Buffer buffer = new Buffer(new HttpHeaders(), new ByteArrayOutputStream());
        try {
            write(converter, value, type, buffer);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
        return new Rendered(
                requireNonNullElse(buffer.getHeaders().getContentType(), type),
                buffer.getBody().toByteArray());
    }

    /** Content in a file is streamed, unless the application has a converter of its own for bytes. */
    void send(Rendered body, HttpServletResponse response) throws IOException {
        HttpMessageConverter<?> converter = requireNonNullElse(find(byte[].class, body.type()), fallback);
        ServletServerHttpResponse message = new ServletServerHttpResponse(response);
        if (converter.getClass() == ByteArrayHttpMessageConverter.class) {
            // To set the length itself, the converter would first parse the Content-Type that it has just set.
            response.setContentLengthLong(body.content().size());
            if (!body.content().isInMemory()) {
                STREAMING.write(body.content(), body.type(), message);
                return;
            }
        }
        write(converter, body.bytes(), body.type(), message);
    }

    private @Nullable HttpMessageConverter<?> find(Class<?> valueType, MediaType type) {
        for (HttpMessageConverter<?> converter : converters.get()) {
            if (converter.canWrite(valueType, type)) {
                return converter;
            }
        }
        return null;
    }

    @SuppressWarnings("unchecked") // The converter has said that it can write this class.
    private static void write(
            HttpMessageConverter<?> converter, Object value, MediaType type, HttpOutputMessage message)
            throws IOException {
        ((HttpMessageConverter<Object>) converter).write(value, type, message);
    }

    private record Buffer(HttpHeaders getHeaders, ByteArrayOutputStream getBody) implements HttpOutputMessage {}
}
