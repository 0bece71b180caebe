package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import net.sf.saxon.expr.LastPositionFinder;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.tree.iter.GroundedIterator;
import org.jspecify.annotations.Nullable;

/** A sequence whose items are taken from an iterator when they are first needed. */
public class PulledSequence implements ComputedSequence {
    private final Iterator<? extends Item> source;
    private final int length;
    private final List<Item> items = new ArrayList<>();

    /** @param length -1 if it is not known beforehand */
    public PulledSequence(Iterator<? extends Item> source, int length) {
        this.source = source;
        this.length = length;
    }

    void readAll() {
        itemAt(Integer.MAX_VALUE);
    }

    @Override
    public @Nullable Item itemAt(int index) {
        while (items.size() <= index && source.hasNext()) {
            Watchdog.unwindIfStopped();
            items.add(source.next());
        }
        return index >= 0 && index < items.size() ? items.get(index) : null;
    }

    @Override
    public int getLength() {
        if (length < 0) {
            readAll();
        }
        return length < 0 ? items.size() : length;
    }

    @Override
    public SequenceIterator iterate() {
        return new Cursor();
    }

    @Override
    public boolean effectiveBooleanValue() {
        return head() != null;
    }

    @Override
    public GroundedValue subsequence(int start, int count) {
        long end = (long) Math.max(0, start) + Math.max(0, count);
        itemAt((int) Math.min(Integer.MAX_VALUE, end - 1));
        return Values.sequence(List.copyOf(
                items.subList(Math.min(items.size(), Math.max(0, start)), (int) Math.min(items.size(), end))));
    }

    /** It lets Saxon bind, count and page the sequence without reading it. */
    private final class Cursor implements GroundedIterator, LastPositionFinder {
        private int position;

        @Override
        public @Nullable Item next() {
            return itemAt(position++);
        }

        @Override
        public boolean isActuallyGrounded() {
            return true;
        }

        @Override
        public GroundedValue getResidue() {
            return position == 0 ? PulledSequence.this : subsequence(position, Integer.MAX_VALUE);
        }

        @Override
        public GroundedValue materialize() {
            return PulledSequence.this;
        }

        @Override
        public boolean supportsGetLength() {
            return true;
        }

        @Override
        public int getLength() {
            return PulledSequence.this.getLength();
        }
    }
}
