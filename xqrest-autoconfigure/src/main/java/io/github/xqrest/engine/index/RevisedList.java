package io.github.xqrest.engine.index;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Stored documents, of which some have changes that are not stored yet, and so are in no index. */
final class RevisedList extends DocumentList {
    private final DocumentList stored;
    private final Map<DocumentHome, NodeInfo> versions;

    RevisedList(DocumentList stored, Map<DocumentHome, NodeInfo> versions) {
        this.stored = stored;
        this.versions = versions;
    }

    @Override
    public DocumentList inDocumentOrder() {
        return new RevisedList(stored.inDocumentOrder(), versions);
    }

    @Override
    public @Nullable DocumentList candidates(Probe probe, Set<Long> exempt) {
        Set<Long> changed = new HashSet<>(exempt);
        versions.values().forEach(version -> changed.add(Nodes.rankOf(version)));
        DocumentList candidates = stored.candidates(probe, changed);
        return candidates == null ? null : new RevisedList(candidates, versions);
    }

    @Override
    public @Nullable DocumentList withRoot(String name) {
        return null;
    }

    @Override
    public DocumentList subsequence(int start, int length) {
        return new RevisedList(stored.subsequence(start, length), versions);
    }

    @Override
    public @Nullable Item itemAt(int index) {
        return stored.itemAt(index) instanceof NodeInfo document
                ? versions.getOrDefault(DocumentHome.of(document), document)
                : null;
    }

    @Override
    public int getLength() {
        return stored.getLength();
    }
}
