package io.github.xqrest.engine.index;

import io.github.xqrest.engine.IndexedIterator;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import org.jspecify.annotations.Nullable;

/** A reversed view of a sequence, for pages that begin with the newest document. */
record ReversedSequence(GroundedValue forwards) implements ComputedSequence {
    @Override
    public @Nullable Item itemAt(int index) {
        return index < 0 ? null : forwards.itemAt(getLength() - 1 - index);
    }

    @Override
    public int getLength() {
        return forwards.getLength();
    }

    @Override
    public GroundedValue subsequence(int start, int length) {
        int end = Math.max(0, getLength() - Math.max(0, start));
        int count = Math.min(end, Math.max(0, length));
        return new ReversedSequence(forwards.subsequence(end - count, count));
    }

    @Override
    public SequenceIterator iterate() {
        return new IndexedIterator(this);
    }
}
