package io.github.xqrest.functions.validation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.resources.Resources;
import java.net.URI;
import net.sf.saxon.om.NodeInfo;
import org.springframework.web.util.UriUtils;

/** Where a schema or DTD is, so that what it refers to can be found beside it, in the store too. */
record SchemaLocation(String reference, String base) {
    private static final String STORE = "xqrest-store:";

    /** The system identifier that the validator gets for a document. It hands that back as the base of references. */
    static String systemIdOf(NodeInfo node, String callerBase) {
        DocumentHome home = DocumentHome.of(node);
        if (home instanceof DocumentHome.Stored stored) {
            return STORE + UriUtils.encodePath(stored.uri().startsWith("/") ? stored.uri() : "/" + stored.uri(), UTF_8);
        }
        if (home != null) {
            return home.uri();
        }
        // A copy of a file refers to what lies beside the original.
        String base = Nodes.isDocument(node) ? node.getBaseURI() : null;
        return base != null && base.matches("(file|" + ModuleUris.SCHEME + "):.*") ? base : callerBase;
    }

    static SchemaLocation of(String reference, String systemId) {
        URI resolved = Resources.resolve(reference, systemId);
        String root = ModuleUris.uri("/").toString();
        return resolved.toString().startsWith(STORE)
                ? new SchemaLocation(resolved.getPath(), root)
                : new SchemaLocation(reference, systemId.startsWith(STORE) ? root : systemId);
    }

    String systemId() {
        return Resources.resolve(reference, base).toString();
    }
}
