package io.github.xqrest.store.documents;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.StoredDocument;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * The before-images of the documents that a transaction has overwritten, for lists from before the write to show. Most are never asked for,
 * so they stay unparsed, and beyond a few megabytes they spill to a temporary file.
 */
final class BeforeImages {
    private static final long IN_MEMORY = 4 << 20;

    private final Map<String, Function<Xml, TreeCache.Parsed>> byRevision = new HashMap<>();
    private long bytesKept;
    private final SpillFile file;

    BeforeImages(SpillFile file) {
        this.file = file;
    }

    boolean keepIfRoom(TreeCache.Parsed parsed) {
        if (bytesKept > IN_MEMORY) {
            return false;
        }
        bytesKept += parsed.weight();
        byRevision.put(parsed.entry().revision(), xml -> parsed);
        return true;
    }

    void keep(StoredDocument stored) {
        Entry entry = stored.entry();
        Bytes bytes = stored.content().forDatabase();
        bytesKept += bytes.size();
        Bytes content = bytesKept <= IN_MEMORY ? bytes : file.spill(bytes);
        byRevision.put(
                entry.revision(),
                xml -> TreeCache.Parsed.of(
                        new StoredDocument(entry, Content.fromDatabase(entry.kind(), entry.mediaType(), content)),
                        xml));
    }

    boolean has(Entry entry) {
        return byRevision.containsKey(entry.revision());
    }

    TreeCache.Parsed get(Entry entry, Xml xml) {
        return requireNonNull(byRevision.get(entry.revision())).apply(xml);
    }
}
