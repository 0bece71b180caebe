package io.github.xqrest.search;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.content.ElementJson;
import io.github.xqrest.content.JsonReader;
import io.github.xqrest.content.Options;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.NamePath;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.io.StringReader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NodeInfo;

/** Converts search options and structured queries between JSON and XML, so that one reader serves both forms. */
public final class JsonOptions {
    private static final Set<String> ATTRIBUTES = Set.of(
            "name",
            "ns",
            "type",
            "facet",
            "prefix",
            "apply",
            "direction",
            "ge",
            "lt",
            "label",
            "collation",
            "ref",
            "style",
            "depth",
            "at");
    private static final Set<String> REPEATED = Set.of(
            "constraint",
            "values",
            "tuples",
            "operator",
            "state",
            "sort-order",
            "bucket",
            "aggregate",
            "additional-query",
            "suggestion-source",
            "annotation",
            "facet-option",
            "term-option",
            "search-option",
            "values-option");

    private JsonOptions() {}

    public static NodeInfo toXml(byte[] json, Xml xml) {
        GroundedValue parsed = new JsonReader(xml, xml.maxDepth())
                .read(new StringReader(Encodings.text(json, null)), "xquery", Options.NONE);
        return toXml("options", Values.entries(parsed.head()).getOrDefault("options", parsed), xml);
    }

    /** Returns an element in the search namespace. Throws IllegalArgumentException unless the value is an object. */
    public static NodeInfo toXml(String name, GroundedValue value, Xml xml) {
        if (!(value instanceof MapItem)) {
            throw new IllegalArgumentException("'" + name + "' has to be an object.");
        }
        TreeBuilder tree = xml.tree();
        add(name, value, tree, xml);
        return tree.element();
    }

    private static void add(String name, GroundedValue value, TreeBuilder tree, Xml xml) {
        if (value instanceof ArrayItem array) {
            array.members().forEach(member -> add(name, member, tree, xml));
            return;
        }
        if (!NameChecker.isValidNCName(name)) {
            throw new IllegalArgumentException("There is no search option '" + name + "'.");
        }
        tree.start(Namespaces.SEARCH, name);
        if (value instanceof MapItem map && name.equals("path-index")) {
            Map<String, GroundedValue> entries = Values.entries(map);
            Map<String, String> prefixes =
                    entries.get("namespaces") instanceof MapItem given ? Values.textEntries(given) : Map.of();
            String path = Values.joined(entries.getOrDefault("text", Values.EMPTY));
            tree.text(
                    Constraint.isMoreThanNames(path)
                            ? path
                            : NamePath.parse(path, prefixes::get).asField());
        } else if (value instanceof MapItem map) {
            Map<String, GroundedValue> entries = Values.entries(map);
            entries.keySet().stream()
                    .filter(ATTRIBUTES::contains)
                    .forEach(key -> tree.attribute(key, Values.joined(requireNonNull(entries.get(key)))));
            entries.keySet().removeAll(ATTRIBUTES);
            entries.forEach((key, entry) -> add(key, entry, tree, xml));
        } else if (name.equals("additional-query")) {
            tree.copy(xml.parser().parse(Values.joined(value)));
        } else {
            tree.text(Values.joined(value));
        }
        tree.end();
    }

    /** Returns the maps and arrays that an element of the options stands for. */
    public static GroundedValue toJson(NodeInfo option, Xml xml) {
        List<NodeInfo> children = Nodes.elements(option);
        String text = option.getStringValue().strip();
        if (option.getLocalPart().equals("additional-query")) {
            return Values.string(children.stream().map(xml::serialize).collect(joining()));
        }
        if (option.getLocalPart().equals("path-index")) {
            return Values.map(
                    Map.of("text", Values.string(Constraint.isMoreThanNames(text) ? text : Constraint.pathOf(option))));
        }
        Map<String, GroundedValue> entries = new LinkedHashMap<>();
        Nodes.attributes(option)
                .forEach(attribute -> entries.put(
                        attribute.getLocalPart(),
                        attribute.getLocalPart().equals("facet")
                                ? ElementJson.literal(attribute.getStringValue())
                                : Values.string(attribute.getStringValue())));
        if (children.isEmpty() && !text.isEmpty()) {
            if (entries.isEmpty()) {
                return option.getLocalPart().equals("json-property") ? Values.string(text) : ElementJson.literal(text);
            }
            entries.put("label", Values.string(text));
        }
        children.stream()
                .collect(Collectors.groupingBy(NodeInfo::getLocalPart, LinkedHashMap::new, Collectors.toList()))
                .forEach((name, same) -> entries.put(
                        name,
                        same.size() > 1 || REPEATED.contains(name)
                                ? Values.array(Values.each(same, child -> toJson(child, xml)))
                                : toJson(same.get(0), xml)));
        return Values.map(entries);
    }
}
