package io.github.xqrest.engine.xml;

import io.github.xqrest.engine.QueryException;
import java.util.concurrent.atomic.AtomicInteger;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.NamePool;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NoNamespaceName;
import net.sf.saxon.om.NodeName;

/**
 * Saxon remembers every element and attribute name for good, and has room for about a million. This keeps data with
 * ever new names from using up the room that code needs.
 */
final class NameBudget {
    private static final int PER_DOCUMENT = 50_000;
    private static final int IN_ALL = 800_000;

    private final NamePool pool;
    private final AtomicInteger used = new AtomicInteger();

    NameBudget(NamePool pool) {
        this.pool = pool;
    }

    /** What one document may use. */
    final class Share {
        private int added;

        NodeName admit(String prefix, String namespace, String local) {
            NamespaceUri uri = NamespaceUri.of(namespace);
            int fingerprint = pool.getFingerprint(uri, local);
            if (fingerprint != -1) {
                // The tree builder has a shorter way for names without a namespace.
                return namespace.isEmpty()
                        ? new NoNamespaceName(local, fingerprint)
                        : new FingerprintedQName(prefix, uri, local, fingerprint);
            }
            if (++added > PER_DOCUMENT || used.get() >= IN_ALL) {
                throw QueryException.of("xqrest:limit", "There are too many different element and attribute names.");
            }
            used.incrementAndGet();
            return new FingerprintedQName(prefix, uri, local, pool);
        }
    }
}
