package io.github.xqrest.engine.marklogic;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.KeyValuePair;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.ObjectValue;
import org.jspecify.annotations.Nullable;

/**
 * MarkLogic's {@code map:map}. It is opaque to Saxon, so it can be read only through functions that count as effects.
 * Global variables are evaluated per call, so none is shared between requests.
 */
public final class MutableMap extends ObjectValue<MutableMap.Entries> implements Values.MapLike {
    /** The wrapped object. It has a class of its own, because Saxon's type test checks the Java class. */
    public static final class Entries {
        private final Map<String, GroundedValue> byKey = new LinkedHashMap<>();

        @Override
        public String toString() {
            return "map:map" + byKey.keySet();
        }
    }

    public MutableMap() {
        super(new Entries());
    }

    public MutableMap(Map<String, ? extends GroundedValue> entries) {
        this();
        entries.forEach(this::put);
    }

    public static MutableMap ofStrings(Map<String, List<String>> entries) {
        MutableMap map = new MutableMap();
        entries.forEach((key, values) -> map.put(key, Values.strings(values)));
        return map;
    }

    /** Returns the map's own entries, which the caller may change. */
    @Override
    public Map<String, GroundedValue> entries() {
        return getObject().byKey;
    }

    public GroundedValue get(String key) {
        return entries().getOrDefault(key, Values.EMPTY);
    }

    /** Returns the string value of the key's first item, or null. */
    public @Nullable String text(String key) {
        Item first = get(key).head();
        return first == null ? null : Values.text(first);
    }

    /** As in MarkLogic, putting the empty sequence removes the key. */
    public void put(String key, GroundedValue value) {
        if (value.head() == null) {
            entries().remove(key);
        } else {
            entries().put(key, value);
        }
    }

    public void append(String key, GroundedValue value) {
        put(key, Values.concat(get(key), value));
    }

    /** Replaces each mutable map in the value, at any depth, with an XQuery map. */
    public static GroundedValue freeze(GroundedValue value) {
        return value instanceof Item item
                ? freezeItem(item)
                : Values.sequence(Values.each(Values.items(value), MutableMap::freezeItem));
    }

    /** Like {@link #freeze}, but for JSON: in a mutable map, several values become an array and attributes become strings. */
    public static GroundedValue forJson(Item item) {
        if (!(item instanceof MutableMap map)) {
            return freezeItem(ValueDocument.content(item));
        }
        Map<String, GroundedValue> entries = new LinkedHashMap<>();
        map.entries().forEach((key, value) -> {
            List<GroundedValue> members = Values.each(
                    Values.each(Values.items(value), ValueDocument::content),
                    member -> member instanceof NodeInfo node && Nodes.element(node) == null
                            ? Values.string(node.getStringValue())
                            : forJson(member));
            entries.put(
                    key,
                    members.isEmpty() ? Values.EMPTY : members.size() == 1 ? members.get(0) : Values.array(members));
        });
        return Values.map(entries);
    }

    /** Reverses {@link #freeze}, for parsed JSON. */
    public static GroundedValue thaw(GroundedValue value) {
        if (value instanceof ArrayItem array) {
            return new MutableArray(Values.each(array.members(), MutableMap::thaw));
        }
        if (!(value instanceof MapItem map)) {
            return value;
        }
        MutableMap copy = new MutableMap();
        Values.entries(map).forEach((key, entry) -> copy.entries().put(key, thaw(entry)));
        return copy;
    }

    private static Item freezeItem(Item item) {
        if (item instanceof MutableMap map) {
            Map<String, GroundedValue> frozen = new LinkedHashMap<>();
            map.entries().forEach((key, value) -> frozen.put(key, freeze(value)));
            return Values.map(frozen);
        }
        if (item instanceof MapItem map) {
            MapItem frozen = map;
            for (KeyValuePair pair : map.keyValuePairs()) {
                frozen = pair.value() instanceof AtomicValue ? frozen : frozen.put(pair.key(), freeze(pair.value()));
            }
            return frozen;
        }
        if (item instanceof ArrayItem array) {
            return Values.array(Values.each(array.members(), MutableMap::freeze));
        }
        return item;
    }
}
