package io.github.xqrest.content;

import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.QueryException;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;

/** One part of a multipart body. */
public record BodyPart(
        HttpHeaders headers,
        @Nullable String name,
        @Nullable String fileName,
        byte[] bytes) {
    public @Nullable MediaType type() {
        try {
            return headers.getContentType();
        } catch (InvalidMediaTypeException invalid) {
            throw unreadable("A part has the invalid Content-Type " + invalid.getMediaType() + ".");
        }
    }

    /** Decodes the part as the value of a form field. */
    public String text() {
        MediaType type = type();
        return Encodings.field(bytes, type == null ? null : type.getCharset());
    }

    static QueryException unreadable(String reason) {
        return QueryException.of("xqrest:multipart", "The multipart body cannot be read. " + reason);
    }
}
