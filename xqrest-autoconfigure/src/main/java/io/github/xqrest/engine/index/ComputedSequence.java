package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Values;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.str.StringView;
import net.sf.saxon.str.UnicodeString;
import org.jspecify.annotations.Nullable;

/** A sequence that computes its items on demand. */
interface ComputedSequence extends GroundedValue {
    @Override
    default @Nullable Item head() {
        return itemAt(0);
    }

    @Override
    default UnicodeString getUnicodeStringValue() {
        return StringView.of(getStringValue());
    }

    @Override
    default String getStringValue() {
        return Values.joined(this);
    }
}
