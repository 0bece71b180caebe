package io.github.xqrest.content;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/** Turns an element into the maps and arrays that it stands for in JSON. */
public final class ElementJson {
    private static final String REPEATED_KEYS = "repeated keys";
    private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][+-]?\\d+)?");

    /** The namespace of eXist's hints, and the namespaces to which the prefix json is predeclared. */
    private static final List<String> HINTS =
            List.of("http://www.json.org", Namespaces.basex("json"), Namespaces.XDMP_JSON);

    /** BaseX writes both of two equal keys, and a client's parser then keeps the last. */
    private static final Options LAST_KEY = new Options(Map.of(REPEATED_KEYS, "true"));

    private ElementJson() {}

    static GroundedValue convert(NodeInfo element, Options options) {
        if (options.format("").equals("jsonml")) {
            return jsonml(element);
        }
        if (Nodes.isNamed(element, "", "json")) {
            return direct(element, element, options);
        }
        return element.getURI().equals(Namespaces.FN)
                        && Set.of("map", "array", "string", "number", "boolean", "null")
                                .contains(element.getLocalPart())
                ? basic(element)
                : exist(element);
    }

    /** BaseX goes by the local name, and writes any other element as a string of XML. */
    static GroundedValue asInBasex(NodeInfo element, Options options) {
        if (Set.of("jsonml", "basic", "w3-xml").contains(options.format(""))) {
            return convert(element, options);
        }
        return element.getLocalPart().equals("json")
                ? withEscapes(direct(element, element, options.overriddenBy(LAST_KEY)), options)
                : element;
    }

    /** With {@code escape=no}, strings are written as they stand, so the escapes in them are already JSON's. */
    private static GroundedValue withEscapes(GroundedValue value, Options options) {
        if (options.flag("escape", true)) {
            return value;
        }
        if (value instanceof MapItem map) {
            Map<String, GroundedValue> entries = new LinkedHashMap<>();
            Values.entries(map)
                    .forEach((key, member) -> entries.put(unescaped(key, "true"), withEscapes(member, options)));
            return Values.map(entries);
        }
        return value instanceof ArrayItem array
                ? Values.array(Values.each(array.members(), member -> withEscapes(member, options)))
                : value instanceof StringValue text ? Values.string(unescaped(text.getStringValue(), "true")) : value;
    }

    private static GroundedValue jsonml(NodeInfo element) {
        List<GroundedValue> members = new ArrayList<>(List.of(Values.string(element.getDisplayName())));
        Map<String, GroundedValue> attributes = new LinkedHashMap<>();
        element.attributes()
                .forEach(attribute ->
                        attributes.put(attribute.getNodeName().getDisplayName(), Values.string(attribute.getValue())));
        if (!attributes.isEmpty()) {
            members.add(Values.map(attributes));
        }
        for (NodeInfo child : element.children()) {
            if (Nodes.isElement(child) || Nodes.isText(child)) {
                members.add(Nodes.isText(child) ? Values.string(child.getStringValue()) : jsonml(child));
            }
        }
        return Values.array(members);
    }

    private static GroundedValue direct(NodeInfo element, NodeInfo root, Options options) {
        List<NodeInfo> children = Nodes.elements(element);
        boolean inAttributes = options.format("").equals("attributes");
        String type = Nodes.attribute(element, "type");
        for (String merged : List.of("object", "array", "number", "boolean", "null")) {
            if (type == null
                    && List.of(Nodes.attribute(root, merged + "s", "").split(" "))
                            .contains(element.getLocalPart())) {
                type = merged;
            }
        }
        if (type == null) {
            type = children.isEmpty()
                    ? "string"
                    : children.stream().allMatch(child -> child.getLocalPart().equals("_")) ? "array" : "object";
        }
        Function<NodeInfo, String> keyOf = child -> inAttributes
                ? Nodes.attribute(child, "name", "")
                : ElementNames.decode(child.getLocalPart(), options.flag("lax", false));
        return typed(type, element, options.flag(REPEATED_KEYS, false), keyOf, child -> direct(child, root, options));
    }

    private static GroundedValue basic(NodeInfo element) {
        if (element.getLocalPart().equals("string")) {
            return Values.string(unescaped(element.getStringValue(), Nodes.attribute(element, "escaped")));
        }
        return typed(
                element.getLocalPart().replace("map", "object"),
                element,
                false,
                child -> unescaped(Nodes.attribute(child, "key", ""), Nodes.attribute(child, "escaped-key")),
                ElementJson::basic);
    }

    private static String unescaped(String text, @Nullable String escaped) {
        if (!"true".equals(escaped) && !"1".equals(escaped)) {
            return text;
        }
        return Pattern.compile("\\\\(u\\p{XDigit}{4}|[\"\\\\/bfnrt])")
                .matcher(text)
                .replaceAll(escape -> {
                    String code = escape.group(1);
                    char character = code.length() > 1
                            ? (char) Integer.parseInt(code.substring(1), 16)
                            : "\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(code));
                    return Matcher.quoteReplacement(String.valueOf(character));
                });
    }

    private static GroundedValue typed(
            String type,
            NodeInfo element,
            boolean keysMayRepeat,
            Function<NodeInfo, String> keyOf,
            Function<NodeInfo, GroundedValue> valueOf) {
        return switch (type) {
            case "object" -> {
                Map<String, GroundedValue> entries = new LinkedHashMap<>();
                for (NodeInfo child : Nodes.elements(element)) {
                    if (entries.put(keyOf.apply(child), valueOf.apply(child)) != null && !keysMayRepeat) {
                        throw invalid("The key \"" + keyOf.apply(child) + "\" occurs twice in one object.");
                    }
                }
                yield Values.map(entries);
            }
            case "array" -> Values.array(Values.each(Nodes.elements(element), valueOf));
            case "string" -> Values.string(element.getStringValue());
            case "null" -> Values.EMPTY;
            default -> {
                String text = element.getStringValue().strip();
                GroundedValue literal = literal(
                        type.equals("boolean")
                                ? Map.of("1", "true", "0", "false").getOrDefault(text, text)
                                : text);
                if (!(type.equals("number") && literal instanceof NumericValue)
                        && !(type.equals("boolean") && literal instanceof BooleanValue)) {
                    throw invalid("'" + text + "' in <" + element.getDisplayName() + "> is not a JSON " + type + ".");
                }
                yield literal;
            }
        };
    }

    /** Converts as eXist does: the root's name is dropped, attributes and children are keys, and repeated names are arrays. */
    private static GroundedValue exist(NodeInfo element) {
        Map<String, List<GroundedValue>> members = new LinkedHashMap<>();
        Set<String> arrays = new HashSet<>();
        for (AttributeInfo attribute : element.attributes()) {
            if (!isHint(
                    attribute.getNodeName().getPrefix(), attribute.getNodeName().getURI())) {
                members.computeIfAbsent(attribute.getNodeName().getDisplayName(), key -> new ArrayList<>())
                        .add(Values.string(attribute.getValue()));
            }
        }
        if (members.isEmpty() && Nodes.elements(element).isEmpty()) {
            return element.hasChildNodes() ? text(element, element) : Values.EMPTY;
        }
        for (NodeInfo child : element.children()) {
            if (Nodes.isElement(child)) {
                String key = requireNonNullElse(
                        hint(child, "name"), isHint(child.getPrefix(), child.getURI()) ? "" : child.getDisplayName());
                members.computeIfAbsent(key, absent -> new ArrayList<>()).add(exist(child));
                if ("true".equals(hint(child, "array"))) {
                    arrays.add(key);
                }
            } else if (Nodes.isText(child) && !child.getStringValue().isBlank()) {
                members.computeIfAbsent("#text", key -> new ArrayList<>()).add(text(element, child));
            }
        }
        Map<String, GroundedValue> entries = new LinkedHashMap<>();
        members.forEach((key, values) ->
                entries.put(key, values.size() > 1 || arrays.contains(key) ? Values.array(values) : values.get(0)));
        // Children named json:value have no key of their own.
        return entries.size() == 1 ? entries.getOrDefault("", Values.map(entries)) : Values.map(entries);
    }

    private static GroundedValue text(NodeInfo element, NodeInfo content) {
        return "true".equals(hint(element, "literal"))
                ? literal(content.getStringValue().strip())
                : Values.string(content.getStringValue());
    }

    /** Parses the text as a JSON number, boolean or null. Any other text stays a string. */
    public static GroundedValue literal(String text) {
        return switch (text) {
            case "true", "false" -> Values.bool(text.equals("true"));
            case "null" -> Values.EMPTY;
            default -> NUMBER.matcher(text).matches() ? JsonReader.number(text) : Values.string(text);
        };
    }

    /** Accepts the prefix json with any namespace, because eXist goes by the prefix and applications bind it to all kinds of URIs. */
    static boolean isHint(String prefix, String namespace) {
        return prefix.equals("json") || HINTS.contains(namespace);
    }

    static @Nullable String hint(NodeInfo element, String name) {
        for (AttributeInfo attribute : element.attributes()) {
            NodeName own = attribute.getNodeName();
            if (own.getLocalPart().equals(name) && isHint(own.getPrefix(), own.getURI())) {
                return attribute.getValue();
            }
        }
        return null;
    }

    private static QueryException invalid(String message) {
        return QueryException.of("json:serialize", message);
    }
}
