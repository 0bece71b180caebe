package io.github.xqrest.engine;

import io.github.xqrest.engine.limits.Watchdog;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.function.Function;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.arrays.SimpleArrayItem;
import net.sf.saxon.ma.map.GeneralMapBuilder;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.serialize.charcode.XMLCharacterData;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.Base64BinaryValue;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.EmptySequence;
import net.sf.saxon.value.HexBinaryValue;
import net.sf.saxon.value.Int64Value;
import net.sf.saxon.value.SequenceExtent;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/** Makes and takes apart XQuery values. */
public final class Values {
    public static final GroundedValue EMPTY = EmptySequence.getInstance();

    /** Saxon keeps the order of entries only in maps of this language level. */
    private static final int ORDERED = 40;

    private Values() {}

    public static StringValue string(String text) {
        return new StringValue(text);
    }

    public static GroundedValue optional(@Nullable String text) {
        return text == null ? EMPTY : string(text);
    }

    public static GroundedValue optional(@Nullable Item item) {
        return item == null ? EMPTY : item;
    }

    public static StringValue untyped(String text) {
        return new StringValue(text, BuiltInAtomicType.UNTYPED_ATOMIC);
    }

    public static AtomicValue integer(long number) {
        return Int64Value.makeIntegerValue(number);
    }

    public static BooleanValue bool(boolean value) {
        return BooleanValue.get(value);
    }

    public static Base64BinaryValue binary(byte[] bytes) {
        return new Base64BinaryValue(bytes);
    }

    public static GroundedValue strings(Collection<String> texts) {
        return sequence(each(texts, Values::string));
    }

    public static GroundedValue sequence(List<? extends Item> items) {
        return SequenceExtent.makeSequenceExtent(items);
    }

    public static GroundedValue concat(GroundedValue first, GroundedValue second) {
        List<Item> items = new ArrayList<>(items(first));
        items.addAll(items(second));
        return sequence(items);
    }

    public static GroundedValue flat(Iterable<? extends GroundedValue> values) {
        List<Item> items = new ArrayList<>();
        values.forEach(value -> {
            Watchdog.unwindIfStopped();
            items.addAll(items(value));
        });
        return sequence(items);
    }

    public static MapItem map(Map<String, ? extends GroundedValue> entries) {
        GeneralMapBuilder map = mapBuilder();
        entries.forEach((key, value) -> map.put(string(key), value));
        return map.getCompletedMapConfidently();
    }

    /** Returns a builder that keeps the order of the entries. */
    public static GeneralMapBuilder mapBuilder() {
        return new GeneralMapBuilder(ORDERED);
    }

    public static MapItem mapOf(Map<? extends AtomicValue, GroundedValue> entries) {
        GeneralMapBuilder map = mapBuilder();
        entries.forEach(map::put);
        return map.getCompletedMapConfidently();
    }

    public static ArrayItem array(List<? extends GroundedValue> members) {
        return new SimpleArrayItem(List.copyOf(members));
    }

    public static List<Item> items(GroundedValue value) {
        if (value instanceof Item item) {
            return List.of(item);
        }
        List<Item> items = new ArrayList<>();
        SequenceIterator iterator = value.iterate();
        for (Item item = iterator.next(); item != null; item = iterator.next()) {
            Watchdog.unwindIfStopped(items.size());
            items.add(item);
        }
        return items;
    }

    /** Returns the string value of an item. Throws for maps, arrays and functions, which have none. */
    public static String text(Item item) {
        if (item instanceof FunctionItem) {
            throw QueryException.of("err:FOTY0014", "A map, array or function has no string value.");
        }
        return item.getStringValue();
    }

    /** Joins the string values of all items with spaces. */
    public static String joined(GroundedValue value) {
        return String.join(" ", texts(value));
    }

    public static List<String> texts(GroundedValue value) {
        return Collections.unmodifiableList(each(items(value), Values::text));
    }

    /** Returns the entries of an XQuery map or a {@link MapLike} object, by the string value of their keys. */
    public static Map<String, GroundedValue> entries(@Nullable Item given) {
        Item map = given == null ? null : ValueDocument.content(given);
        Map<String, GroundedValue> entries = new LinkedHashMap<>();
        if (map instanceof MapItem item) {
            item.keyValuePairs().forEach(pair -> entries.put(pair.key().getStringValue(), pair.value()));
        } else if (map instanceof MapLike other) {
            entries.putAll(other.entries());
        } else if (map != null) {
            throw QueryException.of("err:XPTY0004", "Expected a map, but got " + map.toShortString() + ".");
        }
        return entries;
    }

    public static Map<String, String> textEntries(@Nullable Item map) {
        Map<String, String> texts = new LinkedHashMap<>();
        entries(map).forEach((key, value) -> texts.put(key, joined(value)));
        return texts;
    }

    public static boolean isMap(@Nullable Item item) {
        return item instanceof MapItem || item instanceof MapLike;
    }

    public static byte @Nullable [] bytes(@Nullable Item item) {
        if (item instanceof Base64BinaryValue binary) {
            return binary.getBinaryValue();
        }
        return item instanceof HexBinaryValue binary ? binary.getBinaryValue() : null;
    }

    /** Escapes line breaks for a log, where a line break in a client's text would forge an entry. */
    public static String oneLine(String text) {
        return text.replace("\r", "\\r").replace("\n", "\\n");
    }

    /** Returns the effective boolean value. */
    public static boolean isTrue(GroundedValue value) {
        try {
            return ExpressionTool.effectiveBooleanValue(value.iterate());
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
    }

    /** Returns the first character that XML 1.0 cannot hold, or -1. */
    public static int firstIllegalCharacter(String text) {
        for (int i = 0; i < text.length(); ) {
            int character = text.codePointAt(i);
            if (!XMLCharacterData.isValid10(character)) {
                return character;
            }
            i += Character.charCount(character);
        }
        return -1;
    }

    /** An item that is not an XQuery map but can be read as one. */
    public interface MapLike {
        Map<String, GroundedValue> entries();
    }

    /** Maps to a list. Code that recurses over data must use this: a stream takes so much stack that a legal depth would overflow it. */
    public static <T, R extends @Nullable Object> List<R> each(Iterable<T> parts, Function<T, R> convert) {
        List<R> converted = new ArrayList<>();
        for (T part : parts) {
            Watchdog.unwindIfStopped(converted.size());
            converted.add(convert.apply(part));
        }
        return converted;
    }

    /** Returns a view that converts a part each time it is asked for, and so takes no memory. */
    public static <T, R> List<R> lazily(List<T> parts, Function<T, R> convert) {
        final class View extends AbstractList<R> implements RandomAccess {
            @Override
            public R get(int index) {
                return convert.apply(parts.get(index));
            }

            @Override
            public int size() {
                return parts.size();
            }
        }
        return new View();
    }
}
