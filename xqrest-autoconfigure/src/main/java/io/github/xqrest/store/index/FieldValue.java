package io.github.xqrest.store.index;

import io.github.xqrest.engine.Values;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.gnode.NodeKindType;
import org.jspecify.annotations.Nullable;

/**
 * A value of an element, attribute or JSON property, as searches compare, sort and count it. One that markup runs through
 * comes twice, with each reading of its words.
 *
 * @param field {@code {namespace}element} or {@code {namespace}element@{namespace}attribute}; a JSON key is an element
 */
public record FieldValue(
        String field, String text, @Nullable Double number, String words) {
    private static final int LONGEST_VALUE = 500;
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?");

    public static Set<FieldValue> in(GroundedValue value, Set<String> fields) {
        Set<FieldValue> found = new LinkedHashSet<>();
        forEachField(value, "", (field, item) -> {
            if (fields.contains(field)) {
                String text = item instanceof FunctionItem
                        ? ""
                        : item.getStringValue().strip();
                Double number = text.length() < 100 && NUMBER.matcher(text).matches() ? Double.valueOf(text) : null;
                IndexedText words = IndexedText.of(item);
                Stream.of(words.parts(), words.whole())
                        .forEach(reading -> found.add(new FieldValue(field, indexable(text), number, reading)));
            }
        });
        return found;
    }

    /** A B-tree cannot hold long texts. */
    public static String indexable(String text) {
        return Words.truncate(text, LONGEST_VALUE);
    }

    private static void forEachField(GroundedValue value, String key, BiConsumer<String, Item> action) {
        Deque<Map.Entry<String, Item>> pending = new ArrayDeque<>();
        BiConsumer<String, GroundedValue> add =
                (name, items) -> Values.items(items).forEach(item -> pending.add(Map.entry(name, item)));
        add.accept(key, value);
        while (!pending.isEmpty()) {
            String name = pending.peek().getKey();
            Item item = pending.pop().getValue();
            if (item instanceof ArrayItem array) {
                array.members().forEach(member -> add.accept(name, member));
            } else if (item instanceof NodeInfo node) {
                forEachField(node, action);
            } else {
                action.accept(name, item);
                if (item instanceof MapItem) {
                    Values.entries(item).forEach((inner, entry) -> add.accept("{}" + inner, entry));
                }
            }
        }
    }

    private static void forEachField(NodeInfo tree, BiConsumer<String, Item> action) {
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
