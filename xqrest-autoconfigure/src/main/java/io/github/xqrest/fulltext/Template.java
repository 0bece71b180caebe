package io.github.xqrest.fulltext;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import java.util.List;
import java.util.function.UnaryOperator;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.IntegerValue;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/** A full-text selection as the parser has read it. Its texts and numbers may come from expressions. */
public interface Template {
    /** @param options those that hold around the selection */
    Selection build(MatchOptions options, Operands operands);

    /** What {@code using} does to the options. */
    interface Option {
        MatchOptions apply(MatchOptions options, Operands operands);
    }

    /**
     * @param ignores whether the expression has {@code without content}
     * @param base the URI of its module
     */
    record Whole(Template selection, boolean ignores, String base) {}

    /**
     * The atomized values of the expressions in a selection, in the order in which they are written.
     *
     * @param files reads a text file
     */
    record Operands(List<GroundedValue> values, UnaryOperator<String> files) {
        private static final double MOST_WEIGHT = 1000;

        public List<String> texts(int index) {
            return Values.each(Values.items(values.get(index)), item -> {
                if (!(item instanceof StringValue)) {
                    throw QueryException.of(
                            "err:XPTY0004",
                            "The words to search for must be strings, and " + item.getStringValue() + " is none.");
                }
                return item.getStringValue();
            });
        }

        public long integer(int index) {
            if (!(single(index, BuiltInAtomicType.INTEGER) instanceof IntegerValue number)) {
                throw QueryException.of(
                        "err:XPTY0004", "A distance, window or count of a full-text query must be one integer.");
            }
            return (long) Math.max(-Filter.UNBOUNDED, Math.min(Filter.UNBOUNDED, number.getDoubleValue()));
        }

        public double weight(int index) {
            if (!(single(index, BuiltInAtomicType.DOUBLE) instanceof NumericValue number)) {
                throw QueryException.of("err:XPTY0004", "A weight must be one number.");
            }
            if (number.isNaN() || Math.abs(number.getDoubleValue()) > MOST_WEIGHT) {
                throw QueryException.of("err:FTDY0016", "A weight must lie from -1000 to 1000.");
            }
            return number.getDoubleValue();
        }

        private @Nullable Item single(int index, ItemType ifUntyped) {
            Item item = values.get(index).getLength() == 1 ? values.get(index).head() : null;
            return item instanceof AtomicValue value && value.isUntypedAtomic()
                    ? Types.cast(value.getStringValue(), ifUntyped)
                    : item;
        }
    }
}
