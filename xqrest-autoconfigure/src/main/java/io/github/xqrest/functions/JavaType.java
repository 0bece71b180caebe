package io.github.xqrest.functions;

import io.github.xqrest.content.PlainValues;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.BiFunction;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.s9api.XdmNode;
import net.sf.saxon.s9api.XdmValue;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanInstantiationException;
import org.springframework.beans.BeanUtils;
import org.springframework.core.ResolvableType;
import org.springframework.core.convert.ConversionException;
import org.springframework.core.convert.support.DefaultConversionService;
import org.springframework.util.ClassUtils;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/**
 * A Java type that XQuery values can be converted to.
 *
 * @param sequenceType what XQuery has to supply for it
 */
public record JavaType(String sequenceType, BiFunction<GroundedValue, Xml, @Nullable Object> converter) {
    private static final Map<Class<?>, String> ATOMIC = Map.ofEntries(
            Map.entry(String.class, "xs:string"),
            Map.entry(Boolean.class, "xs:boolean"),
            Map.entry(Integer.class, "xs:integer"),
            Map.entry(Long.class, "xs:integer"),
            Map.entry(Short.class, "xs:integer"),
            Map.entry(BigInteger.class, "xs:integer"),
            Map.entry(BigDecimal.class, "xs:decimal"),
            Map.entry(Double.class, "xs:double"),
            Map.entry(Float.class, "xs:double"),
            Map.entry(byte[].class, "xs:base64Binary"),
            Map.entry(LocalDate.class, "xs:date"),
            Map.entry(LocalTime.class, "xs:time"),
            Map.entry(LocalDateTime.class, "xs:dateTime"),
            Map.entry(OffsetDateTime.class, "xs:dateTime"),
            Map.entry(ZonedDateTime.class, "xs:dateTime"),
            Map.entry(Instant.class, "xs:dateTime"),
            Map.entry(Duration.class, "xs:dayTimeDuration"),
            Map.entry(UUID.class, "xs:string"),
            Map.entry(URI.class, "xs:string"));
    private static final Set<Class<?>> NODES =
            Set.of(XdmNode.class, NodeInfo.class, Node.class, Element.class, Document.class);

    /** Throws IllegalArgumentException if there is no conversion. */
    public static JavaType of(ResolvableType type, boolean nullable) {
        return of(type, nullable, new HashSet<>());
    }

    private static JavaType of(ResolvableType type, boolean nullable, Set<Class<?>> enclosing) {
        Class<?> raw = ClassUtils.resolvePrimitiveIfNecessary(type.toClass());
        if (raw == Object.class || raw == XdmValue.class) {
            return new JavaType(
                    "item()*",
                    (value, xml) -> raw == Object.class ? PlainValues.toJava(value, xml) : XdmValue.wrap(value));
        }
        if (raw == Optional.class) {
            JavaType inner = of(type.getGeneric(0), true, enclosing);
            return new JavaType(inner.sequenceType, (value, xml) -> Optional.ofNullable(inner.convert(value, xml)));
        }
        if (Collection.class.isAssignableFrom(raw) || (raw.isArray() && raw != byte[].class)) {
            ResolvableType member = raw.isArray()
                    ? type.getComponentType()
                    : type.asCollection().getGeneric(0);
            return collection(type, of(member, true, enclosing));
        }
        JavaType single = single(raw, type, enclosing);
        return new JavaType(single.sequenceType + (nullable ? "?" : ""), (value, xml) -> {
            if (value.getLength() > 1 || (value.head() == null && type.toClass().isPrimitive())) {
                throw mismatch(value, raw);
            }
            return value.head() == null ? null : single.convert(value, xml);
        });
    }

    private static JavaType collection(ResolvableType type, JavaType member) {
        return new JavaType("item()*", (value, xml) -> {
            Iterable<? extends GroundedValue> members =
                    value.getLength() == 1 && value.head() instanceof ArrayItem array
                            ? array.members()
                            : Values.items(value);
            List<@Nullable Object> list = new ArrayList<>();
            members.forEach(one -> list.add(member.convert(one, xml)));
            return DefaultConversionService.getSharedInstance().convert(list, type.toClass());
        });
    }

    private static JavaType single(Class<?> raw, ResolvableType type, Set<Class<?>> enclosing) {
        String atomic = raw.isEnum() ? "xs:string" : ATOMIC.get(raw);
        if (atomic != null) {
            return new JavaType(atomic, (value, xml) -> atomic(value, atomic, raw));
        }
        if (NODES.contains(raw)) {
            return new JavaType("node()", (value, xml) -> node(value, raw, xml));
        }
        if (raw == Map.class) {
            JavaType key = of(type.getGeneric(0), false, enclosing);
            JavaType entry = of(type.getGeneric(1), true, enclosing);
            return new JavaType("item()", (value, xml) -> {
                Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
                PlainValues.entriesOf(value.head())
                        .forEach((name, one) ->
                                map.put(key.convert(Values.untyped(name), xml), entry.convert(one, xml)));
                return map;
            });
        }
        if (!raw.isRecord()) {
            throw new IllegalArgumentException("XQuery has no counterpart of " + type
                    + ". Use a scalar, date, Optional, List, Map, record or node.");
        }
        // A record may contain itself, so its components are checked once here and looked up again when needed.
        if (enclosing.add(raw)) {
            Arrays.stream(raw.getRecordComponents())
                    .forEach(component -> of(ResolvableType.forType(component.getGenericType()), true, enclosing));
        }
        return new JavaType("item()", (value, xml) -> record(Values.entries(value.head()), raw, xml));
    }

    private static Object record(Map<String, GroundedValue> entries, Class<?> type, Xml xml) {
        RecordComponent[] components = type.getRecordComponents();
        Set<String> unknown = new TreeSet<>(entries.keySet());
        Arrays.stream(components).forEach(component -> unknown.remove(component.getName()));
        if (!unknown.isEmpty()) {
            throw QueryException.of(
                    "err:XPTY0004", type.getSimpleName() + " has no component " + String.join(", ", unknown) + ".");
        }
        Object[] values = Arrays.stream(components)
                .map(component -> component(component, entries.getOrDefault(component.getName(), Values.EMPTY), xml))
                .toArray();
        Class<?>[] types =
                Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new);
        try {
            return BeanUtils.instantiateClass(type.getDeclaredConstructor(types), values);
        } catch (NoSuchMethodException impossible) {
            throw new IllegalStateException(impossible);
        } catch (BeanInstantiationException refused) {
            throw refused.getCause() instanceof RuntimeException own ? own : refused;
        }
    }

    private static @Nullable Object component(RecordComponent component, GroundedValue value, Xml xml) {
        try {
            return of(ResolvableType.forType(component.getGenericType()), true).convert(value, xml);
        } catch (QueryException mismatch) {
            throw new QueryException(
                    mismatch.code(),
                    component.getDeclaringRecord().getSimpleName() + "." + component.getName() + ": "
                            + mismatch.description(),
                    Values.EMPTY);
        }
    }

    private static @Nullable Object atomic(GroundedValue value, String xqueryType, Class<?> type) {
        AtomicValue typed = value.head() instanceof FunctionItem
                ? null
                : Types.cast(Values.text(value.head()), Types.atomic(xqueryType));
        if (typed == null) {
            throw mismatch(value, type);
        }
        Object scalar = PlainValues.scalar(typed);
        if (scalar instanceof LocalDateTime local && type != LocalDateTime.class) {
            scalar = local.atZone(ZoneId.systemDefault()).toOffsetDateTime();
        }
        if (scalar instanceof OffsetDateTime moment) {
            return type == Instant.class
                    ? moment.toInstant()
                    : type == ZonedDateTime.class
                            ? moment.toZonedDateTime()
                            : type == LocalDateTime.class ? moment.toLocalDateTime() : moment;
        }
        try {
            return DefaultConversionService.getSharedInstance()
                    .convert(scalar instanceof OffsetTime time ? time.toLocalTime() : scalar, type);
        } catch (ConversionException outOfRange) {
            throw mismatch(value, type);
        }
    }

    private static Object node(GroundedValue value, Class<?> type, Xml xml) {
        if (!(value.head() instanceof NodeInfo node)) {
            throw mismatch(value, type);
        }
        NodeInfo fitting = type == Element.class
                ? Nodes.element(node)
                : type == Document.class && !Nodes.isDocument(node)
                        ? xml.tree().copy(node).document()
                        : node;
        if (fitting == null) {
            throw mismatch(value, type);
        }
        return type == NodeInfo.class
                ? fitting
                : type == XdmNode.class ? new XdmNode(fitting) : net.sf.saxon.dom.NodeOverNodeInfo.wrap(fitting);
    }

    private static QueryException mismatch(GroundedValue value, Class<?> type) {
        return QueryException.of(
                "err:XPTY0004", value.toShortString() + " cannot be passed to Java as " + type.getSimpleName() + ".");
    }

    public @Nullable Object convert(GroundedValue value, Xml xml) {
        return converter.apply(value, xml);
    }
}
