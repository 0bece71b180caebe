package io.github.xqrest.engine;

import net.sf.saxon.expr.LastPositionFinder;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.tree.iter.GroundedIterator;
import org.jspecify.annotations.Nullable;

/** Iterates over a sequence by position. Being grounded, it lets Saxon pass the sequence through variables and calls unread. */
public final class IndexedIterator implements GroundedIterator, LastPositionFinder {
    private final GroundedValue sequence;
    private int position;

    public IndexedIterator(GroundedValue sequence) {
        this.sequence = sequence;
    }

    @Override
    public @Nullable Item next() {
        return sequence.itemAt(position++);
    }

    @Override
    public boolean isActuallyGrounded() {
        return true;
    }

    @Override
    public GroundedValue getResidue() {
        return position == 0 ? sequence : sequence.subsequence(position, Integer.MAX_VALUE);
    }

    @Override
    public GroundedValue materialize() {
        return sequence;
    }

    @Override
    public boolean supportsGetLength() {
        return true;
    }

    @Override
    public int getLength() {
        return sequence.getLength();
    }
}
