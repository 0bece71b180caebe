package io.github.xqrest.functions.text;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.PulledSequence;
import io.github.xqrest.store.NodeHits;
import java.util.List;
import java.util.Set;
import net.sf.saxon.om.NodeInfo;

/** The nodes that an index has found, with their scores. A node is made, and enters the log of matches, only when it is reached. */
public final class FoundNodes extends PulledSequence {
    private final NodeHits found;
    private final TextTest test;
    private final MatchLog log;

    /** Has the nodes in document order. */
    public FoundNodes(NodeHits found, TextTest test, MatchLog log) {
        this(found, found.hits(), test, log);
    }

    private FoundNodes(NodeHits found, List<NodeHits.Hit> hits, TextTest test, MatchLog log) {
        super(
                Values.lazily(hits, hit -> reached(found.nodeOf(hit), hit.score(), test, log))
                        .iterator(),
                hits.size());
        this.found = found;
        this.test = test;
        this.log = log;
        log.noteTest();
    }

    private static NodeInfo reached(NodeInfo node, double score, TextTest test, MatchLog log) {
        log.noteTest();
        log.add(node, test, Set.of(), score);
        return node;
    }

    FoundNodes byScore(boolean descending) {
        return new FoundNodes(found, found.byScore(descending), test, log);
    }
}
