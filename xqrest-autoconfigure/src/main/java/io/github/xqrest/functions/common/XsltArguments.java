package io.github.xqrest.functions.common;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.Stylesheets;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import net.sf.saxon.om.NodeInfo;

/** Reads the arguments of the vendors' functions that run a stylesheet. */
public record XsltArguments(Xml xml, Resources resources) {
    public static Stylesheets.Stylesheet stylesheet(Call call, int index) {
        try {
            return Codebase.of(call).stylesheets().get(call.item(index), call.baseUri());
        } catch (CompileException faulty) {
            throw QueryException.of("xslt:error", String.valueOf(faulty.getMessage()));
        }
    }

    /** Returns a node, XML text or a URI as a document. */
    public NodeInfo input(Call call, int index) {
        if (!(call.item(index) instanceof NodeInfo node)) {
            return resources.xml(call.string(index), call.baseUri());
        }
        if (!Nodes.isElement(node)) {
            return node;
        }
        String base = DocumentHome.of(node) != null && node.getParent() instanceof NodeInfo parent
                ? parent.getBaseURI()
                : null;
        return xml.tree(base).copy(node).document();
    }
}
