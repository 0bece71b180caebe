package io.github.xqrest.functions.validation;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.resources.Resources;
import net.sf.saxon.om.NodeInfo;

/** The location of a schema or DTD, against which its own references are resolved, in the store too. */
record SchemaLocation(String reference, String base) {
    /** Returns the system identifier to give the validator for a document. The validator passes it back as the base of references. */
    static String systemIdOf(NodeInfo node, String callerBase) {
        String own = StoreUris.baseOf(node);
        if (own != null) {
            return own;
        }
        // The references in a copy of a file are resolved against the original.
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
