package io.github.xqrest.content;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.net.URL;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAmount;
import java.util.Arrays;
import java.util.Collection;
import java.util.Currency;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import javax.xml.transform.dom.DOMSource;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.s9api.XdmValue;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BigDecimalValue;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.FloatValue;
import net.sf.saxon.value.IntegerValue;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ObjectUtils;
import org.springframework.util.ReflectionUtils;
import org.w3c.dom.Node;

/** Converts Java values to XQuery values. {@link PlainValues} converts the other way. */
public final class JavaValues {
    /** The types that are converted to their text. */
    private static final List<Class<?>> AS_TEXT = List.of(
            CharSequence.class,
            Character.class,
            Enum.class,
            UUID.class,
            URI.class,
            URL.class,
            Path.class,
            Locale.class,
            Currency.class,
            Charset.class,
            ZoneId.class,
            TemporalAccessor.class,
            TemporalAmount.class);

    private static final List<Class<?>> WITH_COUNTERPART = List.of(
            GroundedValue.class,
            XdmValue.class,
            Node.class,
            Boolean.class,
            Number.class,
            Date.class,
            Collection.class,
            Map.class,
            Optional.class,
            Stream.class,
            Record.class);

    private JavaValues() {}

    /** Collections become sequences at the top, and arrays inside a map or another collection, so that JSON keeps its shape. */
    public static GroundedValue fromJava(@Nullable Object value, Xml xml) {
        Collection<?> members = members(value);
        if (members == null) {
            return nested(value, xml, 0);
        }
        return Values.sequence(members.stream()
                .flatMap(member -> Values.items(nested(member, xml, 0)).stream())
                .toList());
    }

    private static @Nullable Collection<?> members(@Nullable Object value) {
        if (value instanceof Collection<?> collection) {
            return collection;
        }
        if (value instanceof Optional<?> optional) {
            return members(optional.orElse(null));
        }
        if (value instanceof Stream<?> stream) {
            try (stream) {
                return stream.toList();
            }
        }
        return value != null && value.getClass().isArray() && !(value instanceof byte[])
                ? Arrays.asList(ObjectUtils.toObjectArray(value))
                : null;
    }

    private static GroundedValue nested(@Nullable Object value, Xml xml, int depth) {
        if (depth > xml.maxDepth()) {
            throw QueryException.of(
                    "xqrest:limit",
                    "A Java value is nested more than " + xml.maxDepth() + " deep, or contains itself.");
        }
        Collection<?> members = members(value);
        if (members != null) {
            return Values.array(Values.each(members, member -> nested(member, xml, depth + 1)));
        }
        if (value instanceof Optional<?> optional) {
            return nested(optional.orElse(null), xml, depth);
        }
        Map<String, GroundedValue> entries = new LinkedHashMap<>();
        if (value instanceof Map<?, ?> map) {
            map.forEach((key, entry) -> entries.put(String.valueOf(key), nested(entry, xml, depth + 1)));
            return Values.map(entries);
        }
        if (value instanceof Record) {
            for (RecordComponent component : value.getClass().getRecordComponents()) {
                Method accessor = component.getAccessor();
                ReflectionUtils.makeAccessible(accessor);
                entries.put(component.getName(), nested(ReflectionUtils.invokeMethod(accessor, value), xml, depth + 1));
            }
            return Values.map(entries);
        }
        return value == null ? Values.EMPTY : single(value, xml);
    }

    private static GroundedValue single(Object value, Xml xml) {
        if (value instanceof GroundedValue own) {
            return own;
        }
        if (value instanceof XdmValue own) {
            return own.getUnderlyingValue();
        }
        if (value instanceof Node dom) {
            return fromDom(dom, xml);
        }
        if (value instanceof byte[] bytes) {
            return Values.binary(bytes);
        }
        if (value instanceof Boolean flag) {
            return Values.bool(flag);
        }
        if (value instanceof Number number) {
            return number(number);
        }
        AtomicValue temporal = temporal(value);
        if (temporal != null) {
            return temporal;
        }
        if (!isText(value)) {
            throw QueryException.of(
                    "err:XPTY0004",
                    "XQuery has no counterpart of " + value.getClass().getName()
                            + ". Use a scalar, date, Optional, List, Map, record or node.");
        }
        String text = value instanceof Enum<?> constant ? constant.name() : value.toString();
        if (text.indexOf(0) >= 0) {
            throw QueryException.of(
                    "err:FOCH0001", "A text from Java has the character U+0000, which XQuery cannot hold.");
        }
        return Values.string(text);
    }

    private static boolean isText(Object value) {
        return AS_TEXT.stream().anyMatch(type -> type.isInstance(value));
    }

    /** Tells whether {@link #fromJava} knows the value's class. The value's members may still be unconvertible. */
    public static boolean isConvertible(Object value) {
        return isText(value)
                || value.getClass().isArray()
                || WITH_COUNTERPART.stream().anyMatch(type -> type.isInstance(value));
    }

    private static AtomicValue number(Number number) {
        if (number instanceof BigDecimal decimal) {
            return new BigDecimalValue(decimal);
        }
        if (number instanceof BigInteger integer) {
            return IntegerValue.makeIntegerValue(integer);
        }
        if (number instanceof Float single) {
            return new FloatValue(single);
        }
        return number instanceof Double ? new DoubleValue(number.doubleValue()) : Values.integer(number.longValue());
    }

    private static @Nullable AtomicValue temporal(Object value) {
        if (value instanceof LocalDate) {
            return Types.cast(value.toString(), BuiltInAtomicType.DATE);
        }
        if (value instanceof LocalDateTime local) {
            return Types.cast(DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(local), BuiltInAtomicType.DATE_TIME);
        }
        if (value instanceof OffsetDateTime || value instanceof ZonedDateTime) {
            return Types.cast(
                    DateTimeFormatter.ISO_OFFSET_DATE_TIME.format((TemporalAccessor) value),
                    BuiltInAtomicType.DATE_TIME);
        }
        if (value instanceof Instant || value instanceof Date) {
            return Types.cast(
                    (value instanceof Date date ? Instant.ofEpochMilli(date.getTime()) : value).toString(),
                    BuiltInAtomicType.DATE_TIME);
        }
        if (value instanceof LocalTime || value instanceof OffsetTime) {
            return Types.cast(DateTimeFormatter.ISO_TIME.format((TemporalAccessor) value), BuiltInAtomicType.TIME);
        }
        return value instanceof Duration duration
                ? Types.cast((duration.isNegative() ? "-" : "") + duration.abs(), BuiltInAtomicType.DAY_TIME_DURATION)
                : null;
    }

    private static NodeInfo fromDom(Node dom, Xml xml) {
        try {
            NodeInfo copy =
                    xml.configuration().buildDocumentTree(new DOMSource(dom)).getRootNode();
            return dom.getNodeType() == Node.ELEMENT_NODE ? requireNonNull(Nodes.element(copy)) : copy;
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
    }
}
