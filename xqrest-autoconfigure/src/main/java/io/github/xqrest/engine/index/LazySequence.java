package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Values;
import net.sf.saxon.expr.LastPositionFinder;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.functions.Reverse;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.tree.iter.GroundedIterator;
import net.sf.saxon.tree.iter.ReversibleIterator;
import net.sf.saxon.type.ItemType;
import org.jspecify.annotations.Nullable;

/** A sequence of nodes that is read on demand and can be narrowed until then. It passes through variables and calls unread. */
public abstract class LazySequence implements ComputedSequence {
    /** Returns the type that all items have. */
    abstract ItemType itemType();

    /** Leaves out some of the items that cannot meet the condition. */
    abstract LazySequence narrowed(Condition condition, XPathContext context, IndexUsage path);

    /** Records a scan at a test that no index can answer, if the sequence is all of a place in the store. */
    abstract void recordScan(IndexUsage path);

    /** Returns the lazy sequence behind an iterator, or null if there is none or the iterator has advanced. */
    static @Nullable LazySequence behind(SequenceIterator items) {
        return items instanceof Cursor cursor ? cursor.sequence() : null;
    }

    /** Tells whether the sequence can be counted, and entered at any position, without reading the earlier items. */
    abstract boolean isRandomAccess();

    SequenceIterator reversed() {
        return isRandomAccess() ? new ReversedSequence(this).iterate() : Reverse.reverseIterator(Values.items(this));
    }

    protected abstract SequenceIterator read();

    @Override
    public final SequenceIterator iterate() {
        return new Cursor();
    }

    @Override
    public boolean effectiveBooleanValue() {
        return head() != null;
    }

    private final class Cursor implements GroundedIterator, LastPositionFinder, ReversibleIterator {
        private @Nullable SequenceIterator items;
        private int position;

        @Nullable
        LazySequence sequence() {
            return position == 0 ? LazySequence.this : null;
        }

        @Override
        public @Nullable Item next() {
            if (items == null) {
                items = read();
            }
            position++;
            return items.next();
        }

        @Override
        public SequenceIterator getReverseIterator() {
            return reversed();
        }

        @Override
        public boolean isActuallyGrounded() {
            return true;
        }

        @Override
        public GroundedValue getResidue() {
            return position == 0 ? LazySequence.this : subsequence(position, Integer.MAX_VALUE);
        }

        @Override
        public GroundedValue materialize() {
            return LazySequence.this;
        }

        @Override
        public boolean supportsGetLength() {
            return true;
        }

        @Override
        public int getLength() {
            return LazySequence.this.getLength();
        }
    }
}
