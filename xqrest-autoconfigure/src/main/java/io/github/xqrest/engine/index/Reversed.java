package io.github.xqrest.engine.index;

import io.github.xqrest.engine.IndexedIterator;
import io.github.xqrest.engine.Values;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.str.StringView;
import net.sf.saxon.str.UnicodeString;
import org.jspecify.annotations.Nullable;

/** A sequence from its end, for pages that begin with the newest document. */
record Reversed(GroundedValue forwards) implements GroundedValue {
    @Override
    public @Nullable Item itemAt(int index) {
        return index < 0 ? null : forwards.itemAt(getLength() - 1 - index);
    }

    @Override
    public @Nullable Item head() {
        return itemAt(0);
    }

    @Override
    public int getLength() {
        return forwards.getLength();
    }

    @Override
    public GroundedValue subsequence(int start, int length) {
        int end = Math.max(0, getLength() - Math.max(0, start));
        int count = Math.min(end, Math.max(0, length));
        return new Reversed(forwards.subsequence(end - count, count));
    }

    @Override
    public SequenceIterator iterate() {
        return new IndexedIterator(this);
    }

    @Override
    public UnicodeString getUnicodeStringValue() {
        return StringView.of(getStringValue());
    }

    @Override
    public String getStringValue() {
        return Values.joined(this);
    }
}
