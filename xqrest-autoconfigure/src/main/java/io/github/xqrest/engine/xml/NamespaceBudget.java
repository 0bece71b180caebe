package io.github.xqrest.engine.xml;

import io.github.xqrest.engine.QueryException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import net.sf.saxon.om.NamespaceUri;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Limits the namespace URIs that parsed data brings into this JVM. Saxon interns each URI in a static map and never removes one, so
 * not even a new engine frees them. Half of the budget is kept for ordinary documents, which have a few short URIs.
 */
final class NamespaceBudget {
    static final NamespaceBudget OF_JVM =
            new NamespaceBudget(Runtime.getRuntime().maxMemory() / 10);

    private static final Logger log = LoggerFactory.getLogger(NamespaceBudget.class);
    private static final int BYTES_PER_URI = 200;
    private static final int BYTES_PER_CHARACTER = 3;
    /** The new URIs of an ordinary document take at most this many bytes: room for about 25. */
    private static final int ORDINARY_BYTES = 8192;

    private final long limit;
    private final Map<String, NamespaceUri> interned = new ConcurrentHashMap<>();
    private long spent;
    private boolean warned;

    NamespaceBudget(long bytes) {
        this.limit = bytes;
    }

    static long sizeOf(String uri) {
        return BYTES_PER_URI + (long) BYTES_PER_CHARACTER * uri.length();
    }

    /** Returns null if no document has had the URI yet. */
    @Nullable
    NamespaceUri find(String uri) {
        return interned.get(uri);
    }

    /** Interns a URI whatever the budget says, because stored documents and the application's files have to open. */
    synchronized NamespaceUri add(String uri) {
        return interned.computeIfAbsent(uri, text -> {
            spent += sizeOf(text);
            return NamespaceUri.of(text);
        });
    }

    /** @param bytesOfDocument the size of the new URIs that the document has brought so far, this one included */
    synchronized NamespaceUri addIfRoom(String uri, long bytesOfDocument) {
        if (spent + sizeOf(uri) <= (bytesOfDocument <= ORDINARY_BYTES ? limit : limit / 2)) {
            return add(uri);
        }
        if (!warned) {
            warned = true;
            log.warn(
                    "New namespace URIs in parsed data are being refused. They may fill a tenth of the heap, and only a restart frees it.");
        }
        throw QueryException.of(
                "xqrest:limit", "There is no room for so many new namespace URIs, or for such long ones.");
    }
}
