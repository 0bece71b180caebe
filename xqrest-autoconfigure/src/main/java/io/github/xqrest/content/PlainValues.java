package io.github.xqrest.content;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.Map;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.CalendarValue;
import net.sf.saxon.value.DateTimeValue;
import net.sf.saxon.value.DateValue;
import net.sf.saxon.value.DayTimeDurationValue;
import net.sf.saxon.value.DecimalValue;
import net.sf.saxon.value.Int64Value;
import net.sf.saxon.value.IntegerValue;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.TimeValue;
import org.jspecify.annotations.Nullable;

/** Converts XQuery values to plain Java values. {@link JavaValues} converts the other way. */
public final class PlainValues {
    private PlainValues() {}

    /** Converts to maps, lists, numbers, booleans, bytes and strings, for JSON-like formats. The empty sequence becomes null. */
    public static @Nullable Object toJava(GroundedValue value, Xml xml) {
        if (value.getLength() != 1) {
            return value.head() == null ? null : Values.each(Values.items(value), item -> toJava(item, xml));
        }
        Item item = value.head();
        if (Values.isMap(item)) {
            Map<String, @Nullable Object> map = new LinkedHashMap<>();
            entriesOf(item).forEach((key, entry) -> map.put(key, toJava(entry, xml)));
            return map;
        }
        if (item instanceof ArrayItem array) {
            return Values.each(array.members(), member -> toJava(member, xml));
        }
        if (Nodes.isElement(item) || Nodes.isDocument(item)) {
            return xml.serialize((NodeInfo) item);
        }
        return item instanceof AtomicValue atomic && !(atomic instanceof CalendarValue)
                ? scalar(atomic)
                : Values.text(item);
    }

    /** Returns the entries by the text of their keys. Fails if two keys have the same text, as {@code 1} and {@code "1"} do. */
    public static Map<String, GroundedValue> entriesOf(@Nullable Item map) {
        Map<String, GroundedValue> entries = Values.entries(map);
        if (map instanceof MapItem item && item.size() != entries.size()) {
            throw QueryException.of(
                    "err:XPTY0004", "Two keys of the map are the same as text, so Java cannot have both.");
        }
        return entries;
    }

    /** Returns the Java value that JDBC and beans expect for an atomic value. */
    public static Object scalar(AtomicValue value) {
        byte[] bytes = Values.bytes(value);
        String text = bytes != null ? "" : value.getStringValue();
        if (value instanceof IntegerValue integer) {
            return integer instanceof Int64Value small ? (Object) small.longValue() : integer.asBigInteger();
        }
        if (value instanceof DecimalValue) {
            return new BigDecimal(text);
        }
        if (value instanceof NumericValue number) {
            return number.getDoubleValue();
        }
        if (value instanceof BooleanValue flag) {
            return flag.getBooleanValue();
        }
        if (value instanceof DateTimeValue moment) {
            return moment.hasTimezone() ? OffsetDateTime.parse(text) : LocalDateTime.parse(text);
        }
        if (value instanceof DateValue) {
            return LocalDate.parse(text, DateTimeFormatter.ISO_DATE);
        }
        if (value instanceof TimeValue time) {
            return time.hasTimezone() ? OffsetTime.parse(text) : LocalTime.parse(text);
        }
        if (value instanceof DayTimeDurationValue) {
            return Duration.parse(text);
        }
        return bytes != null ? bytes : text;
    }
}
