package io.github.xqrest.search;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.content.JsonReader;
import io.github.xqrest.content.Options;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.io.StringReader;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NodeInfo;

/** Turns search options in JSON into their XML form, so that one reader serves both. */
public final class JsonOptions {
    private static final Set<String> ATTRIBUTES =
            Set.of("name", "ns", "type", "facet", "prefix", "apply", "direction", "ge", "lt", "label", "collation");

    private JsonOptions() {}

    public static NodeInfo toXml(byte[] json, Xml xml) {
        GroundedValue parsed = new JsonReader(xml, xml.maxDepth())
                .read(new StringReader(Encodings.text(json, null)), "xquery", Options.NONE);
        TreeBuilder tree = xml.tree();
        add("options", Values.entries(parsed.head()).getOrDefault("options", parsed), tree, xml);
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
        if (value instanceof MapItem map) {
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
}
