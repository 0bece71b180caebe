package io.github.xqrest.content;

import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.HashFloodGuard;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.io.BufferedReader;
import java.io.Reader;
import java.io.StringReader;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.serialize.charcode.XMLCharacterData;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BigDecimalValue;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.IntegerValue;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;

/** Reads JSON as maps and arrays, or as one of its XML forms. Numbers keep all their digits. */
public final class JsonReader {
    private static final Pattern JACKSON_DETAILS =
            Pattern.compile("(?s)\\s*\\((start marker|for \\w+ starting|not recognized|from `).*|: enable `.*");
    private static final Pattern SPECIAL = Pattern.compile("[\\\\\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF]");

    private final Xml xml;
    private final int maxDepth;
    private final JsonFactory strict;
    private final JsonFactory liberal;

    public JsonReader(Xml xml, int maxDepth) {
        this.xml = xml;
        this.maxDepth = maxDepth;
        StreamReadConstraints limits = StreamReadConstraints.builder()
                .maxNestingDepth(Integer.MAX_VALUE)
                .maxStringLength(Integer.MAX_VALUE)
                .build();
        // A factory that shares the names of keys would keep thousands of them, however long they are.
        this.strict = JsonFactory.builder()
                .streamReadConstraints(limits)
                .disable(JsonFactory.Feature.CANONICALIZE_PROPERTY_NAMES)
                .build();
        this.liberal = strict.rebuild()
                .enable(
                        JsonReadFeature.ALLOW_TRAILING_COMMA,
                        JsonReadFeature.ALLOW_UNQUOTED_PROPERTY_NAMES,
                        JsonReadFeature.ALLOW_SINGLE_QUOTES,
                        JsonReadFeature.ALLOW_JAVA_COMMENTS)
                .build();
    }

    static boolean isTree(String format) {
        return !Set.of("xquery", "map", "w3").contains(format);
    }

    /** @param format a value of the option {@code format} */
    public GroundedValue read(Reader text, String format, Options options) {
        if (!isTree(format) || !"use-last".equals(options.values().get("duplicates"))) {
            return read(text, format, options, Set.of());
        }
        // A tree is written as it is read, so the members that a later one replaces have to be known first.
        String whole = new BufferedReader(text).lines().collect(Collectors.joining("\n"));
        return read(new StringReader(whole), format, options, replacedMembers(whole, options));
    }

    private JsonParser parser(Reader text, Options options) {
        return (options.flag("liberal", false) ? liberal : strict).createParser(ObjectReadContext.empty(), text);
    }

    /** Returns the offsets of the keys that occur again later in their object. */
    private Set<Long> replacedMembers(String text, Options options) {
        Set<Long> replaced = new HashSet<>();
        Deque<Map<String, Long>> objects = new ArrayDeque<>();
        try (JsonParser parser = parser(new StringReader(text), options)) {
            for (JsonToken token = parser.nextToken();
                    token != null && objects.size() <= maxDepth;
                    token = parser.nextToken()) {
                if (token == JsonToken.START_OBJECT) {
                    objects.push(new HashMap<>());
                } else if (token == JsonToken.END_OBJECT) {
                    objects.pop();
                } else if (token == JsonToken.PROPERTY_NAME) {
                    long offset = parser.currentTokenLocation().getCharOffset();
                    Optional.ofNullable(objects.element().put(parser.getString(), offset))
                            .ifPresent(replaced::add);
                }
            }
        } catch (JacksonException reportedByTheReading) {
            return replaced;
        }
        return replaced;
    }

    private GroundedValue read(Reader text, String format, Options options, Set<Long> replaced) {
        try (JsonParser parser = parser(text, options)) {
            if (parser.nextToken() == null) {
                throw malformed(parser, "It is empty.");
            }
            if (options.flag("escape", false) && (format.equals("basic") || format.equals("w3-xml"))) {
                throw QueryException.of(
                        "xqrest:option",
                        "The JSON option escape is not supported with the format " + format + ". Use json-to-xml().");
            }
            Reading reading = new Reading(parser, options, replaced);
            GroundedValue value = switch (format) {
                case "direct", "attributes" -> {
                    NodeInfo tree = reading.direct(xml.tree().start("json"), format.equals("attributes"))
                            .end()
                            .document();
                    yield options.flag("merge", false) ? MergedTypes.of(tree, xml) : tree;
                }
                case "basic", "w3-xml" -> reading.basic(xml.tree(), null).document();
                case "jsonml" -> reading.jsonml(reading.value(), xml.tree()).document();
                default -> reading.value();
            };
            if (parser.nextToken() != null) {
                throw malformed(parser, "More follows the first value.");
            }
            return value;
        } catch (JacksonException error) {
            String reason = JACKSON_DETAILS.matcher(error.getOriginalMessage()).replaceAll("");
            throw malformed(error.getLocation(), reason);
        }
    }

    private static QueryException malformed(JsonParser parser, String reason) {
        return malformed(parser.currentLocation(), reason);
    }

    private static QueryException malformed(@Nullable TokenStreamLocation at, String reason) {
        String place = at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
        return QueryException.of("err:FOJS0001", "The JSON cannot be read" + place + ": " + reason);
    }

    private final class Reading {
        private static final int SHARED_KEYS = 10_000;

        private final JsonParser parser;
        private final Options options;
        private final Set<Long> replaced;
        private final boolean escaping;
        private final Map<String, StringValue> keys = new HashMap<>();
        private final Map<String, String> names = new HashMap<>();

        Reading(JsonParser parser, Options options, Set<Long> replaced) {
            this.replaced = replaced;
            this.parser = parser;
            this.options = options;
            this.escaping = options.flag("escape", false);
        }

        GroundedValue value() {
            return switch (token()) {
                case START_OBJECT -> object();
                case START_ARRAY -> {
                    List<GroundedValue> members = new ArrayList<>();
                    while (parser.nextToken() != JsonToken.END_ARRAY) {
                        members.add(value());
                    }
                    yield Values.array(members);
                }
                case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> number(parser.getString());
                case VALUE_TRUE, VALUE_FALSE -> Values.bool(parser.getBooleanValue());
                case VALUE_NULL -> Values.EMPTY;
                default -> Values.string(text());
            };
        }

        private GroundedValue object() {
            Map<StringValue, GroundedValue> entries = new LinkedHashMap<>();
            String duplicates = options.values()
                    .getOrDefault("duplicates", xml.has(Profile.Switch.BASEX_JSON) ? "use-first" : "reject");
            HashFloodGuard collisions = null;
            while (parser.nextToken() != JsonToken.END_OBJECT) {
                String name = text();
                if (entries.size() > HashFloodGuard.HARMLESS && !entries.containsKey(Values.string(name))) {
                    collisions = requireNonNullElseGet(collisions, HashFloodGuard::new);
                    collisions.add(name);
                }
                // Records repeat their keys; sharing them saves much of the memory.
                StringValue key =
                        keys.size() < SHARED_KEYS ? keys.computeIfAbsent(name, Values::string) : Values.string(name);
                parser.nextToken();
                entries.merge(key, value(), (first, second) -> switch (duplicates) {
                    case "use-first" -> first;
                    case "use-last" -> second;
                    default -> throw malformed(parser, "The key \"" + name + "\" occurs twice in one object.");
                });
            }
            return Values.mapOf(entries);
        }

        TreeBuilder direct(TreeBuilder tree, boolean keysInAttributes) {
            JsonToken token = token();
            String type = typeOf(token);
            tree.attribute("type", type.equals("string") && !options.flag("strings", false) ? null : type);
            Set<String> seen = new HashSet<>(0);
            while (token.isStructStart() && !parser.nextToken().isStructEnd()) {
                if (token == JsonToken.START_OBJECT && skipsDuplicate(seen)) {
                    continue;
                }
                if (token == JsonToken.START_ARRAY) {
                    tree.start(keysInAttributes ? "item" : "_");
                } else if (keysInAttributes) {
                    tree.start("pair").attribute("name", text());
                    parser.nextToken();
                } else {
                    tree.start(
                            names.computeIfAbsent(text(), key -> ElementNames.encode(key, options.flag("lax", false))));
                    parser.nextToken();
                }
                direct(tree, keysInAttributes).end();
            }
            return token.isStructStart() || token == JsonToken.VALUE_NULL ? tree : tree.text(text());
        }

        TreeBuilder basic(TreeBuilder tree, @Nullable String key) {
            JsonToken token = token();
            tree.start(Namespaces.FN, typeOf(token).replace("object", "map")).attribute("key", key);
            Set<String> seen = new HashSet<>(0);
            while (token.isStructStart() && !parser.nextToken().isStructEnd()) {
                if (token == JsonToken.START_OBJECT && skipsDuplicate(seen)) {
                    continue;
                }
                String name = token == JsonToken.START_OBJECT ? text() : null;
                if (name != null) {
                    parser.nextToken();
                }
                basic(tree, name);
            }
            return (token.isStructStart() || token == JsonToken.VALUE_NULL ? tree : tree.text(text())).end();
        }

        /** Skips the current member if the option duplicates says so. Without that option, a tree keeps every duplicate key. */
        private boolean skipsDuplicate(Set<String> seen) {
            String duplicates = options.values()
                    .getOrDefault("duplicates", xml.has(Profile.Switch.FIRST_JSON_KEY_IN_TREES) ? "use-first" : null);
            if (duplicates == null
                    || (duplicates.equals("use-last")
                            ? !replaced.contains(parser.currentTokenLocation().getCharOffset())
                            : seen.add(text()))) {
                return false;
            }
            if (duplicates.equals("reject")) {
                throw malformed(parser, "The key \"" + text() + "\" occurs twice in one object.");
            }
            parser.nextToken();
            parser.skipChildren();
            return true;
        }

        TreeBuilder jsonml(GroundedValue value, TreeBuilder tree) {
            if (!(value instanceof ArrayItem element) || element.isEmpty()) {
                throw malformed(parser, "In JsonML an element is an array that starts with its name.");
            }
            tree.start(xmlName(element.get(0) instanceof StringValue name ? name.getStringValue() : ""));
            for (int i = 1; i < element.arrayLength(); i++) {
                GroundedValue member = element.get(i);
                if (i == 1 && member instanceof MapItem attributes) {
                    Values.textEntries(attributes).forEach((name, text) -> tree.attribute(xmlName(name), text));
                } else if (member instanceof AtomicValue text) {
                    tree.text(text.getStringValue());
                } else {
                    jsonml(member, tree);
                }
            }
            return tree.end();
        }

        private String xmlName(String name) {
            if (!NameChecker.isValidNCName(name)) {
                throw malformed(parser, "\"" + name + "\" is not a name for an element or attribute.");
            }
            return name;
        }

        private JsonToken token() {
            if (parser.streamReadContext().getNestingDepth() > maxDepth) {
                throw malformed(parser, "It is nested more than " + maxDepth + " deep (xqrest.limits.depth).");
            }
            return parser.currentToken();
        }

        private String text() {
            String text = escaping ? escaped(parser.getString()) : parser.getString();
            return xml.has(Profile.Switch.BASEX_JSON) && Values.firstIllegalCharacter(text) >= 0
                    ? text.codePoints()
                            .mapToObj(character ->
                                    XMLCharacterData.isValid10(character) ? Character.toString(character) : "\uFFFD")
                            .collect(Collectors.joining())
                    : Encodings.legalExceptFormFeeds(text);
        }
    }

    /** Escapes as {@code fn:parse-json} does: backslashes, control characters and characters that XML cannot hold. */
    private static String escaped(String text) {
        return SPECIAL.matcher(text).replaceAll(special -> {
            int known = "\\\b\f\n\r\t".indexOf(special.group());
            return Matcher.quoteReplacement(
                    known >= 0
                            ? "\\" + "\\bfnrt".charAt(known)
                            : "\\u%04X".formatted((int) special.group().charAt(0)));
        });
    }

    /** Parses a number exactly, as an integer or a decimal. Only a number with an exponent becomes a double. */
    static AtomicValue number(String text) {
        if (text.indexOf('e') >= 0 || text.indexOf('E') >= 0) {
            double number = Double.parseDouble(text);
            if (Double.isInfinite(number)) {
                throw malformed((TokenStreamLocation) null, "The number " + text + " is too large.");
            }
            return new DoubleValue(number);
        }
        if (text.indexOf('.') >= 0) {
            return new BigDecimalValue(new BigDecimal(text));
        }
        return text.length() < 19
                ? Values.integer(Long.parseLong(text))
                : IntegerValue.makeIntegerValue(new BigInteger(text));
    }

    private static String typeOf(JsonToken token) {
        return switch (token) {
            case START_OBJECT -> "object";
            case START_ARRAY -> "array";
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> "number";
            case VALUE_TRUE, VALUE_FALSE -> "boolean";
            case VALUE_NULL -> "null";
            default -> "string";
        };
    }
}
