package io.github.xqrest.engine;

import java.nio.file.Path;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.TreeInfo;
import org.jspecify.annotations.Nullable;

/** Where a document was read from, and so where an update to it has to go. Trees from constructors or {@code parse-xml} have none. */
public sealed interface DocumentHome {
    String uri();

    record Stored(String uri, String revision) implements DocumentHome {}

    /** @param checksum of the bytes that were parsed */
    record OnDisk(String uri, Path file, long checksum) implements DocumentHome {}

    /** A document that cannot be written, because it is in a jar, on another server, or not XML. */
    record ReadOnly(String uri) implements DocumentHome {}

    /** Returns the home of the document that the node is part of, or null. */
    static @Nullable DocumentHome of(NodeInfo node) {
        return (DocumentHome) node.getTreeInfo().getUserData(DocumentHome.class.getName());
    }

    /** Notes that a tree is a stored revision as it is. A draft with changes has the same home, but not this note. */
    static void markStored(NodeInfo document, String revision) {
        document.getTreeInfo().setUserData(Stored.class.getName(), revision);
    }

    /** Returns the revision that the tree is an unchanged copy of, or null. */
    static @Nullable String storedRevision(TreeInfo tree) {
        return (String) tree.getUserData(Stored.class.getName());
    }

    default NodeInfo adopt(NodeInfo document) {
        document.getTreeInfo().setUserData(DocumentHome.class.getName(), this);
        return document;
    }
}
