package io.github.xqrest.content;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.Emitters;
import io.github.xqrest.engine.xml.Xml;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceResolver;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.serialize.CharacterMap;
import net.sf.saxon.serialize.CharacterMapIndex;
import net.sf.saxon.serialize.SerializationProperties;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.QNameValue;
import net.sf.saxon.z.IntHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;

/** Serialization parameters that have been checked. Immutable; later settings override earlier ones. */
public final class Serialization {
    public static final Serialization NONE = new Serialization(Map.of(), Map.of(), Options.NONE, Options.NONE);

    private static final Set<String> METHODS =
            Set.of("xml", "xhtml", "html", "html5", "text", "json", "adaptive", "csv", "binary", "raw", "basex");
    private static final Set<String> STANDARD = Set.of(
            "allow-duplicate-names",
            "byte-order-mark",
            "cdata-section-elements",
            "doctype-public",
            "doctype-system",
            "encoding",
            "escape-solidus",
            "escape-uri-attributes",
            "html-version",
            "include-content-type",
            "indent",
            "item-separator",
            "json-node-output-method",
            "media-type",
            "normalization-form",
            "omit-xml-declaration",
            "standalone",
            "suppress-indentation",
            "undeclare-prefixes",
            "version");

    /** Other engines' settings for the look of indentation. They are accepted and have no effect. */
    private static final Set<String> IGNORED = Set.of("tabulator", "indent-tabs", "indent-untyped");

    private final Map<String, String> parameters;
    private final Map<Integer, String> characterMap;
    private final Options json;
    private final Options csv;

    private Serialization(
            Map<String, String> parameters, Map<Integer, String> characterMap, Options json, Options csv) {
        this.parameters = parameters;
        this.characterMap = characterMap;
        this.json = json;
        this.csv = csv;
    }

    public static Serialization of(Map<String, String> parameters, Xml xml) {
        return of(parameters, NamespaceMap.emptyMap(), xml);
    }

    public static Serialization of(Map<String, String> parameters, NamespaceResolver namespaces, Xml xml) {
        Serialization result = NONE;
        for (Map.Entry<String, String> parameter : parameters.entrySet()) {
            result = result.with(parameter.getKey(), parameter.getValue(), namespaces, xml);
        }
        return result;
    }

    /** Reads a function's argument: a map, an {@code output:serialization-parameters} element, or nothing. */
    public static Serialization ofArgument(@Nullable Item parameters, Xml xml) {
        NodeInfo element = Nodes.element(parameters);
        if (element != null) {
            return of(element, xml);
        }
        Serialization result = NONE;
        for (Map.Entry<String, GroundedValue> parameter :
                Values.entries(parameters).entrySet()) {
            Item first = parameter.getValue().head();
            if (parameter.getKey().equals("use-character-maps") && Values.isMap(first)) {
                for (Map.Entry<String, String> mapping :
                        Values.textEntries(first).entrySet()) {
                    result = result.mapping(mapping.getKey(), mapping.getValue());
                }
            } else if (first != null) {
                result = result.with(parameter.getKey(), textOf(parameter.getValue()), NamespaceMap.emptyMap(), xml);
            }
        }
        return result;
    }

    /** Writes the value of a parameter as an annotation would have it. A map holds the options of a format. */
    public static String textOf(GroundedValue value) {
        return Values.isMap(value.head())
                ? Values.textEntries(value.head()).entrySet().stream()
                        .map(option -> option.getKey() + "=" + option.getValue().replace(",", ",,"))
                        .collect(joining(" , "))
                : Values.items(value).stream()
                        .map(item -> item instanceof QNameValue name
                                        && !name.getNamespaceURI().isEmpty()
                                ? name.getEQName()
                                : Values.text(item))
                        .collect(joining(" "));
    }

    public static Serialization defaultsOf(Profile profile) {
        return profile.has(Profile.Switch.INDENT_BY_DEFAULT) ? NONE.with("indent", "yes") : NONE;
    }

    /** Returns what a route has before it declares anything. */
    public static Serialization ofRoutes(Profile profile) {
        Serialization settings = profile.has(Profile.Switch.METHOD_DECIDES_TYPE)
                ? defaultsOf(profile).with("method", "basex")
                : defaultsOf(profile);
        return profile.has(Profile.Switch.EXIST_OUTPUT) ? settings.with("item-separator", "") : settings;
    }

    public static Serialization json(Options options) {
        return new Serialization(Map.of("method", "json"), Map.of(), options, Options.NONE);
    }

    /** Returns settings for JSON that code gets as a string and may put into a script element. No value can end that element. */
    public static Serialization jsonForPages(Options options) {
        return json(options).with("escape-solidus", "yes");
    }

    /** Reads {@code output:serialization-parameters}. A value may be the attribute value or the element's text. */
    public static Serialization of(NodeInfo parameters, Xml xml) {
        Serialization result = NONE;
        for (NodeInfo parameter : Nodes.elements(parameters)) {
            if (Nodes.elements(parameter).isEmpty()
                    && (isKnown(parameter.getLocalPart()) || !xml.has(Profile.Switch.LENIENT_RESPONSE))) {
                result = result.with(
                        parameter.getLocalPart(),
                        Nodes.attribute(parameter, "value", parameter.getStringValue()),
                        parameter.getAllNamespaces(),
                        xml);
            }
            for (NodeInfo mapping : Nodes.elements(parameter, "character-map")) {
                result = result.mapping(
                        Nodes.attribute(mapping, "character", ""), Nodes.attribute(mapping, "map-string", ""));
            }
        }
        return result;
    }

    /** Reads the settings of a module's {@code declare option output:*}, or of annotations in the module. */
    public static Serialization of(Map<String, String> parameters, CompiledModule module) {
        Xml xml = module.codebase().engine().xml();
        Serialization result = NONE;
        String document = parameters.get("parameter-document");
        if (document != null) {
            String base = module.source().uri().toString();
            NodeInfo root = Nodes.element(module.codebase().engine().resources().document(document, base));
            if (root == null) {
                throw invalid("The parameter document " + document + " is not in the module roots.");
            }
            result = of(root, xml);
        }
        for (Map.Entry<String, String> parameter : parameters.entrySet()) {
            if (!parameter.getKey().equals("parameter-document")) {
                result = result.with(parameter.getKey(), parameter.getValue(), module.namespaces(), xml);
            }
        }
        return result;
    }

    private Serialization with(String written, String value, NamespaceResolver namespaces, Xml xml) {
        String name = written.replace("supress", "suppress");
        return switch (name) {
            case "json" ->
                new Serialization(parameters, characterMap, json.overriddenBy(Options.parse(Format.JSON, value)), csv);
            case "csv" ->
                new Serialization(parameters, characterMap, json, csv.overriddenBy(Options.parse(Format.CSV, value)));
            case "use-character-maps" -> {
                Serialization result = this;
                for (String pair : value.split(",")) {
                    int equals = Math.max(0, pair.indexOf('=', 1));
                    result = result.mapping(
                            pair.substring(0, equals), pair.substring(Math.min(pair.length(), equals + 1)));
                }
                yield result;
            }
            case "newline" -> {
                String end = value.replace("\\r", "\r").replace("\\n", "\n");
                if (!end.matches("\r|\n|\r\n")) {
                    throw invalid("The serialization parameter newline is \\n, \\r or \\r\\n, not '" + value + "'.");
                }
                yield with(name, end);
            }
            case "binary", "json-lines" -> {
                if (!value.strip().matches("yes|no|true|false")) {
                    throw invalid("The serialization parameter " + name + " is yes or no, not '" + value + "'.");
                }
                yield with(name, value.strip().matches("yes|true") ? "yes" : "no");
            }
            case "indents" -> value.strip().matches("\\d{1,2}") ? with(name, value.strip()) : this;
            case "method" -> {
                if (!METHODS.contains(value.strip())) {
                    throw invalid("There is no output method '" + value + "'. There are: "
                            + String.join(", ", new TreeSet<>(METHODS)) + ".");
                }
                yield with(name, value.strip());
            }
            default -> IGNORED.contains(name) ? this : with(name, checked(name, value, namespaces, xml));
        };
    }

    private static boolean isKnown(String name) {
        return STANDARD.contains(name)
                || Set.of("method", "json", "csv", "use-character-maps").contains(name);
    }

    private static String checked(String name, String value, NamespaceResolver namespaces, Xml xml) {
        if (!STANDARD.contains(name)) {
            throw invalid("There is no serialization parameter '" + name + "'.");
        }
        try {
            switch (name) {
                case "media-type" -> MediaType.parseMediaType(value);
                case "encoding" -> Encodings.named(value);
                default -> {
                    return xml.serializationParameter(name, value, namespaces);
                }
            }
            return value.strip();
        } catch (XPathException | InvalidMediaTypeException error) {
            throw invalid("The serialization parameter " + name + " cannot be '" + value + "': " + error.getMessage());
        }
    }

    private Serialization mapping(String character, String replacement) {
        if (character.codePointCount(0, character.length()) != 1) {
            throw invalid("A character map replaces single characters, as in 'a=b,c=d'; not '" + character + "'.");
        }
        Map<Integer, String> extended = new HashMap<>(characterMap);
        extended.put(character.codePointAt(0), replacement);
        return new Serialization(parameters, extended, json, csv);
    }

    /** Sets a standard parameter, unchecked. */
    public Serialization with(String name, String value) {
        return overriddenBy(new Serialization(Map.of(name, value), Map.of(), Options.NONE, Options.NONE));
    }

    public Serialization overriddenBy(Serialization other) {
        if (other == NONE || this == NONE) {
            return other == NONE ? this : other;
        }
        Map<String, String> merged = new HashMap<>(parameters);
        merged.putAll(other.parameters);
        return new Serialization(
                merged,
                other.characterMap.isEmpty() ? characterMap : other.characterMap,
                json.overriddenBy(other.json),
                csv.overriddenBy(other.csv));
    }

    /** Returns the media type that these settings name or that their method implies, or null if the value decides. */
    public @Nullable MediaType declaredType(Profile profile) {
        if (!parameters.containsKey("media-type") && !parameters.containsKey("method")) {
            return null;
        }
        MediaType type =
                OutputPlan.of(OutputPlan.Kind.NODES, this, null, null, profile).type();
        return new MediaType(type.getType(), type.getSubtype());
    }

    public @Nullable String get(String name) {
        return parameters.get(name);
    }

    public Options json() {
        return json;
    }

    Options csv() {
        return csv;
    }

    /** Whether XML is written as it would be without these settings, given its encoding. */
    boolean leavesXmlPlain() {
        return characterMap.isEmpty()
                && parameters.entrySet().stream().allMatch(parameter -> switch (parameter.getKey()) {
                    case "method", "media-type", "encoding" -> true;
                    case "indent" -> parameter.getValue().equals("no");
                    case "omit-xml-declaration" -> parameter.getValue().equals("yes");
                    default -> false;
                });
    }

    SerializationProperties forSaxon(String method, Charset charset, MediaType type, Profile profile) {
        Properties properties = new Properties();
        properties.setProperty("indent", json.flag("indent", false) && method.equals("json") ? "yes" : "no");
        properties.setProperty("escape-solidus", "no");
        // Without a declaration, other encodings could not be read back from a saved file.
        boolean needsDeclaration = !charset.equals(UTF_8)
                || !parameters.getOrDefault("standalone", "omit").equals("omit")
                || "1.1".equals(parameters.get("version"));
        properties.setProperty("omit-xml-declaration", needsDeclaration ? "no" : "yes");
        properties.putAll(parameters);
        properties.setProperty("method", method);
        properties.setProperty("encoding", charset.name());
        properties.setProperty("media-type", type.getType() + "/" + type.getSubtype());
        if ("html5".equals(parameters.get("method"))) {
            properties.setProperty("html-version", "5.0");
        }
        if (method.equals("json") && json.values().containsKey("indent") && profile.has(Profile.Switch.BASEX_JSON)) {
            properties.setProperty("indent", json.flag("indent", false) ? "yes" : "no");
        }
        if (profile.has(Profile.Switch.EXACT_INDENTATION)) {
            properties.setProperty(Emitters.INDENTATION, parameters.getOrDefault("indents", "2"));
        }
        if (profile.has(Profile.Switch.EXIST_OUTPUT)) {
            properties.putIfAbsent("include-content-type", "no");
            // Only the method for XHTML 5 knows empty elements that have no namespace.
            if (method.equals("xhtml") && properties.putIfAbsent("html-version", "5.0") == null) {
                properties.setProperty(Emitters.NO_OWN_DOCTYPE, "yes");
            }
        }
        if (profile.has(Profile.Switch.BASEX_HTML)) {
            likeBasexsHtml(properties);
        }
        CharacterMapIndex maps = new CharacterMapIndex();
        if (!characterMap.isEmpty()) {
            StructuredQName name = NamespaceUri.OUTPUT.qName("characters");
            IntHashMap<String> replacements = new IntHashMap<>();
            characterMap.forEach(replacements::put);
            maps.putCharacterMap(name, new CharacterMap(name, replacements));
            properties.setProperty("use-character-maps", name.getClarkName());
        }
        return new SerializationProperties(properties, maps);
    }

    private static void likeBasexsHtml(Properties properties) {
        properties.putIfAbsent("escape-uri-attributes", "no");
        properties.setProperty(Emitters.ALL_IS_HTML, "yes");
        if (!properties
                .getProperty("html-version", properties.getProperty("version", ""))
                .startsWith("5")) {
            properties.setProperty(Emitters.NO_OWN_DOCTYPE, "yes");
            if (properties.getProperty("method").equals("xhtml")) {
                properties.putIfAbsent("html-version", "4.0");
            }
        }
    }

    private static QueryException invalid(String message) {
        return QueryException.of("err:SEPM0016", message);
    }

    /** A doctype needs an element, so a mere message from a page's function goes without. */
    Serialization withoutDoctype() {
        Map<String, String> others = new HashMap<>(parameters);
        return others.keySet().removeIf(name -> name.startsWith("doctype-"))
                ? new Serialization(others, characterMap, json, csv)
                : this;
    }
}
