package io.github.xqrest.store;

import io.github.xqrest.engine.paged.NodeNumbers;
import io.github.xqrest.fulltext.Relevance;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The nodes of stored documents that match a full-text query. A document is read only when one of its nodes is asked for. */
public final class NodeHits {
    private final List<Hit> hits;
    private final long[] ids;
    private final GroundedValue documents;
    private long openDocument = -1;
    private @Nullable IntFunction<NodeInfo> nodes;

    /**
     * @param document the id of its document
     * @param node its number, as a paged tree counts
     */
    public record Hit(long document, int node, double score) {}

    /** @param ids those of the documents, which ascend */
    public NodeHits(List<Hit> hits, long[] ids, GroundedValue documents) {
        this.ids = ids;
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

    /** Returns the hits whose nodes pass a test, for which it reads their documents. */
    public NodeHits only(Predicate<NodeInfo> test) {
        return new NodeHits(hits.stream().filter(hit -> test.test(nodeOf(hit))).toList(), ids, documents);
    }

    public NodeInfo nodeOf(Hit hit) {
        if (nodes == null || openDocument != hit.document) {
            nodes = NodeNumbers.byPagedNumber((NodeInfo) documents.itemAt(Arrays.binarySearch(ids, hit.document)));
            openDocument = hit.document;
        }
        return nodes.apply(hit.node);
    }
}
