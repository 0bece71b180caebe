package io.github.xqrest.functions.validation;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.resources.Resources;
import net.sf.saxon.om.NodeInfo;

/** Where a schema or DTD is, so that what it refers to can be found beside it, in the store too. */
record SchemaLocation(String reference, String base) {
    /** The system identifier that the validator gets for a document. It hands that back as the base of references. */
    static String systemIdOf(NodeInfo node, String callerBase) {
        String own = StoreUris.baseOf(node);
        if (own != null) {
            return own;
        }
        // A copy of a file refers to what lies beside the original.
        String base = Nodes.isDocument(node) ? node.getBaseURI() : null;
        return base != null && base.matches("(file|" + ModuleUris.SCHEME + "):.*") ? base : callerBase;
    }

    String systemId() {
        return Resources.resolve(reference, base).toString();
    }

    QueryException notFound() {
        return QueryException.of(
                "validate:init",
                "There is no schema " + reference + ", which " + ModuleUris.pathOf(base) + " refers to.");
    }
}
