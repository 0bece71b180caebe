package io.github.xqrest.content;

import io.github.xqrest.engine.Bytes;
import org.springframework.http.MediaType;

/** Serialized content and its media type, which has a charset where the content is text. Large content is in a temporary file. */
public record Rendered(MediaType type, Bytes content) {

    public Rendered(MediaType type, byte[] bytes) {
        this(type, Bytes.of(bytes));
    }

    /** Returns the content in memory. */
    public byte[] bytes() {
        return content.toArray();
    }

    public Rendered gzipped() {
        return new Rendered(type, Gzip.of(content));
    }
}
