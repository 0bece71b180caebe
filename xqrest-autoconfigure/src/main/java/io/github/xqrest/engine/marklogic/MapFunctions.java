package io.github.xqrest.engine.marklogic;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.util.List;
import java.util.Map;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.AtomicValue;

/** The functions of {@code map:map}. The functions that only read also take XQuery maps. */
final class MapFunctions {
    private MapFunctions() {}

    static Library library(Xml xml) {
        return new Library(Namespaces.XDMP_MAP)
                .returningOnlyData()
                .effect(
                        "map([$xml as element()]) as map:map",
                        call -> call.isEmpty(0) ? new MutableMap() : fromXml(call.node(0), xml))
                .effect("new([$maps as item()*]) as map:map", call -> merge(call.value(0)))
                .effect(
                        "entry($key as xs:string, $value as item()*) as map:map",
                        call -> new MutableMap(Map.of(call.string(0), call.value(1))))
                .action(
                        "put($map as map:map, $key as xs:string, $value as item()*)",
                        call -> mutable(call).put(call.string(1), call.value(2)))
                .effect("with($map as map:map, $key as xs:string, $value as item()*) as map:map", call -> {
                    mutable(call).put(call.string(1), call.value(2));
                    return call.value(0);
                })
                .action(
                        "delete($map as map:map, $key as xs:string)",
                        call -> mutable(call).entries().remove(call.string(1)))
                .action(
                        "clear($map as map:map)",
                        call -> mutable(call).entries().clear())
                .read(
                        "get($map as item()?, $keys as xs:string*) as item()*",
                        call -> call.value(1).getLength() == 1
                                ? lookUp(call, call.string(1))
                                : Values.sequence(call.strings(1).stream()
                                        .flatMap(key -> Values.items(lookUp(call, key)).stream())
                                        .toList()))
                .read(
                        "contains($map as item()?, $key as xs:string) as xs:boolean",
                        call -> Values.bool(readable(call).containsKey(call.string(1))))
                .read(
                        "keys($map as item()?) as xs:string*",
                        call -> Values.strings(readable(call).keySet()))
                .read(
                        "count($map as item()?) as xs:integer",
                        call -> Values.integer(readable(call).size()));
    }

    static Library conversions() {
        return new Library(Namespaces.XQREST)
                .returningOnlyData()
                .effect("to-map($map as item()) as map(*)", call -> MutableMap.freeze(Values.map(call.entries(0))))
                .effect("to-mutable-map($map as item()) as map:map", call -> merge(call.value(0)));
    }

    private static MutableMap mutable(Call call) {
        return (MutableMap) call.item(0);
    }

    private static GroundedValue lookUp(Call call, String key) {
        if (call.optionalItem(0) instanceof MapItem map) {
            return requireNonNullElse(map.get(Values.string(key)), Values.EMPTY);
        }
        return readable(call).getOrDefault(key, Values.EMPTY);
    }

    private static Map<String, GroundedValue> readable(Call call) {
        return call.optionalItem(0) instanceof MutableMap map ? map.entries() : call.entries(0);
    }

    private static MutableMap merge(GroundedValue maps) {
        MutableMap merged = new MutableMap();
        Values.items(maps).forEach(map -> merged.entries().putAll(Values.entries(map)));
        return merged;
    }

    private static MutableMap fromXml(NodeInfo element, Xml xml) {
        MutableMap map = new MutableMap();
        for (NodeInfo entry : Nodes.elements(element, "entry")) {
            for (NodeInfo value : Nodes.elements(entry, "value")) {
                map.append(Nodes.attribute(entry, "key", ""), valueOf(value, xml));
            }
        }
        return map;
    }

    private static GroundedValue valueOf(NodeInfo value, Xml xml) {
        NodeInfo inner = Nodes.first(value, "map");
        if (inner != null) {
            return fromXml(inner, xml);
        }
        String type = requireNonNullElse(value.getAttributeValue(NamespaceUri.SCHEMA_INSTANCE, "type"), "xs:string");
        List<NodeInfo> nodes = Nodes.elements(value);
        return nodes.isEmpty()
                ? Values.optional(Types.cast(value.getStringValue(), Types.atomic(type)))
                : Values.sequence(nodes);
    }

    static TreeBuilder toXml(MutableMap map, TreeBuilder tree) {
        tree.start(Namespaces.XDMP_MAP, "map:map");
        map.entries().forEach((key, values) -> {
            tree.start(Namespaces.XDMP_MAP, "map:entry").attribute("key", key);
            for (Item item : Values.items(values)) {
                tree.start(Namespaces.XDMP_MAP, "map:value");
                if (item instanceof AtomicValue atomic) {
                    tree.attribute(
                            new FingerprintedQName("xsi", NamespaceUri.SCHEMA_INSTANCE, "type"),
                            atomic.getItemType().getDisplayName());
                }
                (item instanceof MutableMap inner ? toXml(inner, tree) : tree.copy(item)).end();
            }
            tree.end();
        });
        return tree.end();
    }
}
