package io.github.xqrest.store;

import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.NamePath;
import io.github.xqrest.fulltext.Readings;
import io.github.xqrest.fulltext.Words;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.gnode.NodeKindType;
import net.sf.saxon.value.CalendarValue;
import net.sf.saxon.value.DateTimeValue;
import org.jspecify.annotations.Nullable;

/**
 * A value of an element, attribute or JSON property, as searches compare, sort and count it. A value with markup inside a word occurs
 * twice: with the word split, and with the word whole.
 *
 * @param field {@code {namespace}element} or {@code {namespace}element@{namespace}attribute}; a JSON key is an element. Or a {@link NamePath}
 */
public record FieldValue(
        String field, String text, @Nullable Double number, String words) {
    private static final int LONGEST_VALUE = 500;
    private static final String MOMENTS = " as moments";
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?");

    public static Set<FieldValue> in(GroundedValue value, Set<String> fields) {
        Set<FieldValue> found = new LinkedHashSet<>();
        Set<String> withMoments = fields.stream()
                .filter(FieldValue::holdsMoments)
                .map(FieldValue::nameOf)
                .collect(Collectors.toSet());
        fields.stream()
                .filter(NamePath::isPath)
                .forEach(field -> items(value, field).forEach(item -> found.addAll(of(field, item))));
        forEachField(value, (field, item) -> {
            if (fields.contains(field)) {
                found.addAll(of(field, item));
            }
            if (withMoments.contains(field)) {
                found.addAll(of(momentsOf(field), item));
            }
        });
        return found;
    }

    /** Returns the values of one element, attribute or property. */
    public static List<FieldValue> of(String field, Item item) {
        String text = item instanceof FunctionItem ? "" : item.getStringValue().strip();
        if (holdsMoments(field)) {
            Double moment = moment(text);
            return moment == null ? List.of() : List.of(new FieldValue(field, text, moment, ""));
        }
        return Readings.of(item).stream()
                .map(reading -> new FieldValue(field, text, number(text), reading))
                .toList();
    }

    /** Returns the elements or properties with the field's name, or the values of the attributes with it. */
    public static List<Item> items(GroundedValue value, String field) {
        String wanted = nameOf(field);
        if (NamePath.isPath(wanted)) {
            return NamePath.ofField(wanted).select(value);
        }
        List<Item> items = new ArrayList<>();
        forEachField(value, (name, item) -> {
            if (name.equals(wanted)) {
                items.add(item);
            }
        });
        return items;
    }

    public static @Nullable Double number(String text) {
        return text.length() < 100 && NUMBER.matcher(text).matches() ? Double.valueOf(text) : null;
    }

    /** Returns the name of a derived field, which has the dates and times of the given field as {@linkplain #moment numbers}. */
    public static String momentsOf(String field) {
        return field + MOMENTS;
    }

    private static String nameOf(String field) {
        return holdsMoments(field) ? field.substring(0, field.length() - MOMENTS.length()) : field;
    }

    /** Returns the epoch seconds of an {@code xs:dateTime} or of the start of an {@code xs:date}, or null. The default zone is UTC. */
    public static @Nullable Double moment(String text) {
        if (text.length() < 100
                && Types.cast(text, text.contains("T") ? BuiltInAtomicType.DATE_TIME : BuiltInAtomicType.DATE)
                        instanceof CalendarValue value) {
            DateTimeValue moment = value.toDateTime();
            return (moment.hasTimezone() ? moment : moment.adjustTimezone(0))
                    .secondsSinceEpoch()
                    .doubleValue();
        }
        return null;
    }

    /** Returns the prefix that the index keeps, as a B-tree cannot hold long texts. Lexicons, facets and sorting use this prefix. */
    public String indexedText() {
        return Words.truncate(text, LONGEST_VALUE);
    }

    /** Returns the number with all its digits, or the moment, or null if the value is neither. */
    public @Nullable BigDecimal exactNumber() {
        return number == null ? null : holdsMoments(field) ? BigDecimal.valueOf(number) : new BigDecimal(text);
    }

    /** Returns a prefix so short that any value compares with it as the value's {@link #indexedText} does. */
    static String comparableStart(String text) {
        return Words.truncate(text, LONGEST_VALUE - 2);
    }

    public static boolean holdsMoments(String field) {
        return field.endsWith(MOMENTS);
    }

    private static void forEachField(GroundedValue value, BiConsumer<String, Item> action) {
        Deque<Map.Entry<String, Item>> pending = new ArrayDeque<>();
        BiConsumer<String, GroundedValue> add =
                (name, items) -> Values.items(items).forEach(item -> pending.add(Map.entry(name, item)));
        add.accept("", value);
        while (!pending.isEmpty()) {
            String name = pending.peek().getKey();
            Item item = pending.pop().getValue();
            if (item instanceof ArrayItem array) {
                array.members().forEach(member -> add.accept(name, member));
            } else if (item instanceof NodeInfo node) {
                forEachElement(node, action);
            } else {
                action.accept(name, item);
                if (item instanceof MapItem) {
                    Values.entries(item).forEach((inner, entry) -> add.accept("{}" + inner, entry));
                }
            }
        }
    }

    private static void forEachElement(NodeInfo tree, BiConsumer<String, Item> action) {
        SequenceIterator elements = tree.iterateDescendantOrSelfAxis(NodeKindType.ELEMENT);
        while (elements.next() instanceof NodeInfo element) {
            String name = "{" + element.getURI() + "}" + element.getLocalPart();
            action.accept(name, element);
            element.attributes()
                    .forEach(attribute -> action.accept(
                            name + "@{" + attribute.getNodeName().getURI() + "}"
                                    + attribute.getNodeName().getLocalPart(),
                            Values.string(attribute.getValue())));
        }
    }
}
