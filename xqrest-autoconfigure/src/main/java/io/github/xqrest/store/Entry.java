package io.github.xqrest.store;

import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A document as a listing or search names it, without its content.
 *
 * @param id grows in the order in which documents were first stored
 * @param revision different after every write
 * @param size in bytes; 0 for small content on H2
 */
public record Entry(
        long id, String uri, String revision, Content.Kind kind, String mediaType, long size, double score) {

    public Entry scored(double relevance) {
        return new Entry(id, uri, revision, kind, mediaType, size, relevance);
    }

    /** Null for a document that has not been written since format 1, which kept no time. */
    public @Nullable Instant modified() {
        UUID written = UUID.fromString(revision);
        return written.version() == 7 ? Instant.ofEpochMilli(written.getMostSignificantBits() >>> 16) : null;
    }
}
