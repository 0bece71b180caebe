package io.github.xqrest.content;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.GeneralMapBuilder;
import net.sf.saxon.ma.map.KeyValuePair;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;

/** Turns a value into the maps and arrays that eXist writes for it as JSON. */
record ExistJson(Xml xml) {
    /** Only a single element is converted. Any other node becomes a string. */
    GroundedValue convert(GroundedValue value) {
        if (value.getLength() != 1 || !Nodes.isElement(value.head())) {
            return withArrays(value);
        }
        NodeInfo root = (NodeInfo) value.head();
        return ElementJson.hint(root, "array") != null ? Values.array(members(root)) : element(root);
    }

    private GroundedValue withArrays(GroundedValue value) {
        if (value.getLength() != 1) {
            return value.head() == null ? value : Values.array(Values.each(Values.items(value), this::withArrays));
        }
        Item item = value.head();
        if (item instanceof MapItem map) {
            GeneralMapBuilder entries = Values.mapBuilder();
            for (KeyValuePair pair : map.keyValuePairs()) {
                entries.put(pair.key(), withArrays(pair.value()));
            }
            return entries.getCompletedMapConfidently();
        }
        if (item instanceof ArrayItem array) {
            return Values.array(Values.each(array.members(), this::withArrays));
        }
        return Nodes.isAttribute(item) || Nodes.isText(item) ? Values.string(item.getStringValue()) : item;
    }

    /** An element that is marked as an array and has no content adds no member. */
    private List<GroundedValue> members(NodeInfo element) {
        GroundedValue value = element(element);
        return value.head() == null && ElementJson.hint(element, "array") != null ? List.of() : List.of(value);
    }

    private GroundedValue element(NodeInfo element) {
        Map<String, List<GroundedValue>> members = new LinkedHashMap<>();
        Set<String> arrays = new HashSet<>();
        for (AttributeInfo attribute : element.attributes()) {
            NodeName name = attribute.getNodeName();
            if (!ElementJson.isHint(name.getPrefix(), name.getURI())) {
                members.put(name.getDisplayName(), new ArrayList<>(List.of(Values.string(attribute.getValue()))));
            }
        }
        if (members.isEmpty() && Nodes.elements(element).isEmpty()) {
            return element.getStringValue().isEmpty() ? Values.EMPTY : text(element, element.getStringValue());
        }
        for (NodeInfo child : element.children()) {
            if (Nodes.isElement(child)) {
                // Children named json:value have no key of their own.
                String key = requireNonNullElse(
                        ElementJson.hint(child, "name"),
                        ElementJson.isHint(child.getPrefix(), child.getURI()) ? "" : child.getLocalPart());
                members.computeIfAbsent(key, absent -> new ArrayList<>()).addAll(members(child));
                if (ElementJson.hint(child, "array") != null) {
                    arrays.add(key);
                }
            } else if (Nodes.isText(child)) {
                members.computeIfAbsent("#text", key -> new ArrayList<>()).add(text(element, child.getStringValue()));
            }
        }
        Map<String, GroundedValue> entries = new LinkedHashMap<>();
        members.forEach((key, values) ->
                entries.put(key, values.size() != 1 || arrays.contains(key) ? Values.array(values) : values.get(0)));
        return entries.size() == 1 && entries.containsKey("") ? entries.get("") : Values.map(entries);
    }

    /** eXist writes a literal as it stands. Here it is parsed, so that text which is not JSON stays a string. */
    private GroundedValue text(NodeInfo element, String text) {
        if (ElementJson.hint(element, "literal") == null) {
            return Values.string(text);
        }
        if (!text.stripLeading().matches("(?s)[\\[{\"].*")) {
            return ElementJson.literal(text.strip());
        }
        try {
            return new JsonReader(xml, xml.maxDepth()).read(new StringReader(text), "xquery", Options.NONE);
        } catch (QueryException notJson) {
            return Values.string(text);
        }
    }
}
