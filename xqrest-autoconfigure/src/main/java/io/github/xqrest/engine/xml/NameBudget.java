package io.github.xqrest.engine.xml;

import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.engine.HashFloodGuard;
import io.github.xqrest.engine.QueryException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import net.sf.saxon.event.Builder;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.NamePool;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NoNamespaceName;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.tree.tiny.TinyBuilder;
import net.sf.saxon.tree.tiny.TinyTree;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;

/**
 * Accounts for Saxon's name pool, which keeps every element and attribute name for good and has room for about a million. The new names of
 * an untrusted document enter the pool only after the document has been read to its end.
 */
public final class NameBudget {
    private static final int FIRST = 1024;
    private static final int LAST = NamePool.FP_MASK;
    private static final int PER_DOCUMENT = 50_000;
    private static final int CHARACTERS_PER_DOCUMENT = 4_000_000;
    private static final int LOW_FROM = 500_000;
    private static final int FULL_FROM = 900_000;
    private static final int BYTES_PER_NAME = 150;
    private static final int SHARE_OF_HEAP_WHEN_LOW = 10;

    private final NamePool pool;
    private final long lowFromBytes;
    /** The namespaces of the names in the pool. Saxon has interned them, so data may use them at no cost. */
    private final Map<String, NamespaceUri> namespacesInUse = new ConcurrentHashMap<>();

    private final AtomicLong bytes = new AtomicLong();
    private volatile int counted = FIRST;

    NameBudget(NamePool pool, long heapBytes) {
        this.pool = pool;
        this.lowFromBytes = heapBytes / SHARE_OF_HEAP_WHEN_LOW;
    }

    /** Whether it is time for a new engine, with an empty pool. */
    public boolean isLow() {
        count();
        return counted > LOW_FROM || bytes.get() > lowFromBytes;
    }

    /** Tells whether a failure means that the pool is full. Such a failure ends when the engine is renewed. */
    public static boolean isExhaustion(Throwable failure) {
        return NestedExceptionUtils.getMostSpecificCause(failure) instanceof NamePool.NamePoolLimitException;
    }

    /** Counts the new names in the pool itself, because queries create names too. */
    private void count() {
        if (counted <= LAST && pool.getUnprefixedQName(counted) != null) {
            countNew();
        }
    }

    private synchronized void countNew() {
        int next = counted;
        for (StructuredQName name; next <= LAST && (name = pool.getUnprefixedQName(next)) != null; next++) {
            bytes.addAndGet(BYTES_PER_NAME + name.getLocalPart().length());
            namespacesInUse.putIfAbsent(name.getURI(), name.getNamespaceUri());
        }
        counted = next;
    }

    /** Returns an allocator without limits, because stored documents and the application's files must always open. */
    Allocator trusted() {
        return new Allocator(true);
    }

    Allocator untrusted() {
        return new Allocator(false);
    }

    /** Allocates the names of one document. Untrusted new names get provisional numbers, from the top of the range, until the commit. */
    final class Allocator {
        private final boolean trusted;
        private final Map<Name, Integer> provisional = new LinkedHashMap<>(0);
        private int newNamespaces;
        private long bytesOfNamespaces;
        private @Nullable HashFloodGuard collisions;
        private int characters;

        private record Name(NamespaceUri uri, String local) {}

        private Allocator(boolean trusted) {
            this.trusted = trusted;
        }

        boolean isTrusted() {
            return trusted;
        }

        NamespaceUri namespace(String text) {
            NamespaceUri known = text.isEmpty() ? NamespaceUri.NULL : namespacesInUse.get(text);
            known = known != null ? known : NamespaceBudget.OF_JVM.find(text);
            if (known != null) {
                return known;
            }
            if (trusted) {
                return NamespaceBudget.OF_JVM.add(text);
            }
            spend(text);
            newNamespaces++;
            bytesOfNamespaces += NamespaceBudget.sizeOf(text);
            return NamespaceBudget.OF_JVM.addIfRoom(text, bytesOfNamespaces);
        }

        NodeName admit(String prefix, NamespaceUri uri, String local) {
            int fingerprint = trusted ? pool.allocateFingerprint(uri, local) : pool.getFingerprint(uri, local);
            if (fingerprint == -1) {
                fingerprint = provisional.computeIfAbsent(new Name(uri, local), name -> {
                    spend(uri.isEmpty() ? local : local + " " + uri.hashCode());
                    return LAST - provisional.size();
                });
            }
            // The tree builder has a shorter way for names without a namespace.
            return uri.isEmpty()
                    ? new NoNamespaceName(local, fingerprint)
                    : new FingerprintedQName(prefix, uri, local, fingerprint);
        }

        private void spend(String name) {
            characters += name.length();
            collisions = requireNonNullElseGet(collisions, HashFloodGuard::new);
            collisions.add(name);
            if (provisional.size() + newNamespaces >= PER_DOCUMENT || characters > CHARACTERS_PER_DOCUMENT) {
                throw QueryException.of(
                        "xqrest:limit", "There are too many different names and namespaces, or they are too long.");
            }
        }

        /** Enters the provisional names into the pool, and renumbers them in the finished tree. A paged tree has no numbers yet. */
        void commit(Builder builder) {
            if (!provisional.isEmpty()) {
                count();
                if (counted + provisional.size() > FULL_FROM || bytes.get() > 2 * lowFromBytes) {
                    throw new NamePool.NamePoolLimitException(
                            "There is no room for new names until the engine has been renewed.");
                }
                int[] real = provisional.keySet().stream()
                        .mapToInt(name -> pool.allocateFingerprint(name.uri, name.local))
                        .toArray();
                if (builder instanceof TinyBuilder tiny) {
                    TinyTree tree = tiny.getTree();
                    renumber(tree.getNameCodeArray(), tree.getNumberOfNodes(), real);
                    renumber(tree.getAttributeNameCodeArray(), tree.getNumberOfAttributes(), real);
                }
            }
        }

        private static void renumber(int[] codes, int count, int[] real) {
            for (int i = 0; i < count; i++) {
                int index = LAST - (codes[i] & LAST);
                if (codes[i] != -1 && index < real.length) {
                    codes[i] = (codes[i] & ~LAST) | real[index];
                }
            }
        }
    }
}
