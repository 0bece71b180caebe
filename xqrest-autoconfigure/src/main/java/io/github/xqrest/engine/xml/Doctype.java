package io.github.xqrest.engine.xml;

import static java.util.Objects.requireNonNullElse;

import net.sf.saxon.om.NodeInfo;
import org.codehaus.stax2.DTDInfo;
import org.jspecify.annotations.Nullable;

/** A document type declaration. The data model has no node for it, so it is kept beside the tree. */
public record Doctype(@Nullable String publicId, @Nullable String systemId, String internalSubset) {
    private static final String KEY = Doctype.class.getName();

    static Doctype read(DTDInfo parsed) {
        return new Doctype(
                parsed.getDTDPublicId(),
                parsed.getDTDSystemId(),
                requireNonNullElse(parsed.getDTDInternalSubset(), ""));
    }

    public static @Nullable Doctype of(NodeInfo node) {
        return (Doctype) node.getTreeInfo().getUserData(KEY);
    }

    public void attachTo(NodeInfo document) {
        document.getTreeInfo().setUserData(KEY, this);
    }

    /** As it is written before this root element. */
    public String declaration(NodeInfo root) {
        String external = systemId == null
                ? ""
                : (publicId == null ? " SYSTEM " : " PUBLIC " + quoted(publicId) + " ") + quoted(systemId);
        return "<!DOCTYPE " + root.getDisplayName() + external
                + (internalSubset.isEmpty() ? "" : " [" + internalSubset + "]") + ">";
    }

    private static String quoted(String literal) {
        return literal.contains("\"") ? "'" + literal + "'" : '"' + literal + '"';
    }
}
