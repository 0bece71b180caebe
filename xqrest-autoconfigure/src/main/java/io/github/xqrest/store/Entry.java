package io.github.xqrest.store;

import java.time.Instant;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.util.Assert;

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

    /** Returns the time of the last write, or null if that was in format 1, which kept no time. */
    public @Nullable Instant modified() {
        UUID written = UUID.fromString(revision);
        return written.version() == 7 ? Instant.ofEpochMilli(written.getMostSignificantBits() >>> 16) : null;
    }

    /** Whether the document is at a {@linkplain Query#isPlace place}. */
    public boolean isAt(Query place, Predicate<String> isInCollection) {
        if (place instanceof Query.And all) {
            return all.parts().stream().allMatch(part -> isAt(part, isInCollection));
        }
        if (place instanceof Query.Or any) {
            return any.parts().stream().anyMatch(part -> isAt(part, isInCollection));
        }
        if (place instanceof Query.InDirectory folder) {
            return uri.startsWith(folder.prefix())
                    && (folder.deep() || uri.indexOf('/', folder.prefix().length()) < 0);
        }
        if (place instanceof Query.InCollection collection) {
            return isInCollection.test(collection.name());
        }
        if (place instanceof Query.HasUri document) {
            return document.uri().equals(uri);
        }
        Assert.isInstanceOf(Query.IsXml.class, place, "The query is not a place");
        return kind == Content.Kind.XML;
    }
}
