package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.expr.sort.DocumentOrderIterator;
import net.sf.saxon.expr.sort.LocalOrderComparer;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.tree.iter.EmptyIterator;
import org.jspecify.annotations.Nullable;

/** Sorts nodes into document order, one document at a time. The nodes must arrive grouped by document, with the documents in order. */
final class PerDocumentSorter implements SequenceIterator {
    private final SequenceIterator nodes;
    private SequenceIterator run = EmptyIterator.INSTANCE;
    private @Nullable NodeInfo ahead;
    private boolean begun;

    PerDocumentSorter(SequenceIterator nodes) {
        this.nodes = nodes;
    }

    @Override
    public @Nullable Item next() {
        Item next = run.next();
        if (next != null) {
            return next;
        }
        NodeInfo first = begun ? ahead : (NodeInfo) nodes.next();
        begun = true;
        if (first == null) {
            run = EmptyIterator.INSTANCE;
            return null;
        }
        List<Item> same = new ArrayList<>(List.of(first));
        for (ahead = (NodeInfo) nodes.next();
                ahead != null && ahead.getTreeInfo() == first.getTreeInfo();
                ahead = (NodeInfo) nodes.next()) {
            same.add(ahead);
        }
        run = same.size() == 1
                ? first.iterate()
                : new DocumentOrderIterator(Values.sequence(same).iterate(), LocalOrderComparer.getInstance());
        return run.next();
    }
}
