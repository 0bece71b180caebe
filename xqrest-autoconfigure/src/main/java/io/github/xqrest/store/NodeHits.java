package io.github.xqrest.store;

import io.github.xqrest.engine.paged.NodeNumbers;
import io.github.xqrest.fulltext.Relevance;
import java.util.List;
import java.util.function.IntFunction;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The nodes of stored documents that match a full-text query. A document is read only when one of its nodes is asked for. */
public final class NodeHits {
    private final List<Hit> hits;
    private final GroundedValue documents;
    private int openDocument = -1;
    private @Nullable IntFunction<NodeInfo> nodes;

    /**
     * @param document its place in the list of documents
     * @param node its number, as a paged tree counts
     */
    public record Hit(int document, int node, double score) {}

    public NodeHits(List<Hit> hits, GroundedValue documents) {
        this.hits = hits;
        this.documents = documents;
    }

    /** Returns the hits in document order. */
    public List<Hit> hits() {
        return hits;
    }

    /** Returns the hits by their scores. Those that tie stay in document order. */
    public List<Hit> byScore(boolean descending) {
        return Relevance.sorted(hits, Hit::score, descending);
    }

    public NodeInfo nodeOf(Hit hit) {
        if (nodes == null || openDocument != hit.document) {
            nodes = NodeNumbers.byPagedNumber((NodeInfo) documents.itemAt(hit.document));
            openDocument = hit.document;
        }
        return nodes.apply(hit.node);
    }
}
