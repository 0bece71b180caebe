package io.github.xqrest.engine.index;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.IndexedIterator;
import io.github.xqrest.engine.Nodes;
import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.gnode.NodeKindType;
import org.jspecify.annotations.Nullable;

/** A lazy list of XML documents, which the store implements. An iteration holds only a few documents at a time. */
public abstract class DocumentList extends LazySequence {
    public abstract DocumentList inDocumentOrder();

    /**
     * Returns the documents that may pass the probe, in the same order, or null if no index can answer the probe.
     *
     * @param exempt the ranks of documents that stay in the list whatever the index says
     */
    public abstract @Nullable DocumentList candidates(Probe probe, Set<Long> exempt);

    /** Returns exactly the documents whose root element has this name, or null if they would have to be parsed to find out. */
    public abstract @Nullable DocumentList withRoot(String name);

    @Override
    public abstract DocumentList subsequence(int start, int length);

    /** Whether the list has all documents of a folder or collection, which no index, search or page has narrowed. */
    public boolean isWholePlace() {
        return false;
    }

    @Override
    void recordScan(IndexUsage path) {
        if (isWholePlace()) {
            path.recordUse(false);
        }
    }

    /** Returns the list with later versions in place of some of its documents. */
    public DocumentList showing(Collection<NodeInfo> versions) {
        Map<DocumentHome, NodeInfo> byHome = versions.stream()
                .collect(Collectors.toMap(version -> requireNonNull(DocumentHome.of(version)), version -> version));
        return new Overlay(this, byHome);
    }

    @Override
    ItemType itemType() {
        return NodeKindType.DOCUMENT;
    }

    @Override
    DocumentList narrowed(Condition condition, XPathContext context, IndexUsage path) {
        return narrowed(condition.probe(context), path);
    }

    DocumentList narrowed(Probe probe, IndexUsage path) {
        DocumentList candidates = probe.equals(Probe.ANYTHING) ? null : candidates(probe, Set.of());
        path.recordUse(candidates != null);
        return requireNonNullElse(candidates, this);
    }

    @Override
    protected SequenceIterator read() {
        return new IndexedIterator(this);
    }

    @Override
    boolean isRandomAccess() {
        return true;
    }

    /** Stored documents, overlaid with versions that are not stored yet and so are in no index. */
    private static final class Overlay extends DocumentList {
        private final DocumentList stored;
        private final Map<DocumentHome, NodeInfo> versions;

        Overlay(DocumentList stored, Map<DocumentHome, NodeInfo> versions) {
            this.stored = stored;
            this.versions = versions;
        }

        @Override
        public DocumentList inDocumentOrder() {
            return new Overlay(stored.inDocumentOrder(), versions);
        }

        @Override
        public @Nullable DocumentList candidates(Probe probe, Set<Long> exempt) {
            Set<Long> changed = new HashSet<>(exempt);
            versions.values().forEach(version -> changed.add(Nodes.rankOf(version)));
            DocumentList candidates = stored.candidates(probe, changed);
            return candidates == null ? null : new Overlay(candidates, versions);
        }

        @Override
        public @Nullable DocumentList withRoot(String name) {
            return null;
        }

        @Override
        public DocumentList subsequence(int start, int length) {
            return new Overlay(stored.subsequence(start, length), versions);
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

    /** Returns the value, with stored documents in the order in which they were first stored if the profile wants that. */
    public static GroundedValue orderedFor(Profile profile, GroundedValue documents) {
        return documents instanceof DocumentList list && profile.has(Profile.Switch.COLLECTIONS_IN_STORING_ORDER)
                ? list.inDocumentOrder()
                : documents;
    }
}
