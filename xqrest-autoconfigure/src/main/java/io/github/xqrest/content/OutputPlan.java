package io.github.xqrest.content;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import java.nio.charset.Charset;
import java.util.Set;
import java.util.stream.Collectors;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.serialize.SerializationProperties;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BinaryValue;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/**
 * How values of one kind are serialized under given settings: by which method, and with which Content-Type.
 *
 * @param method a serialization method, or {@link #CONVERTER}
 */
record OutputPlan(
        String method,
        MediaType type,
        Charset charset,
        Serialization settings,
        SerializationProperties saxon,
        boolean isPlainXml) {
    /** The method for a media type that xqrest does not know. One of the application's converters writes such a type. */
    static final String CONVERTER = "converter";

    /** BaseX's own method, which writes each item as it is. Without a profile that has it, the name leaves the choice to the value. */
    static final String ITEMS = "items";

    enum Kind {
        NODES,
        STRUCTURES,
        STRING,
        ATOMICS,
        BINARY;

        static Kind of(GroundedValue value) {
            if (value instanceof Item given) {
                Item item = ValueDocument.content(given);
                return item instanceof NodeInfo
                        ? NODES
                        : item instanceof StringValue
                                ? STRING
                                : item instanceof BinaryValue
                                        ? BINARY
                                        : item instanceof AtomicValue ? ATOMICS : STRUCTURES;
            }
            Set<Kind> kinds = Values.items(value).stream().map(Kind::of).collect(Collectors.toSet());
            if (kinds.size() == 1 && (value.getLength() == 1 || !kinds.contains(STRING))) {
                return kinds.iterator().next();
            }
            return kinds.contains(STRUCTURES) ? STRUCTURES : kinds.contains(NODES) ? NODES : ATOMICS;
        }
    }

    /**
     * @param contentType the Content-Type that the function set, which overrides the settings
     * @param negotiated the type or range that {@code produces} and Accept agreed on, which the settings override
     */
    static OutputPlan of(
            Kind kind,
            Serialization given,
            @Nullable MediaType contentType,
            @Nullable MediaType negotiated,
            Profile profile) {
        Serialization settings = kind == Kind.NODES ? given : given.withoutDoctype();
        String declaredType = settings.get("media-type");
        MediaType type = contentType != null
                ? contentType
                : declaredType != null ? MediaType.parseMediaType(declaredType) : negotiated;
        if (type != null && !type.isConcrete()) {
            type = null;
        }
        String method = switch (requireNonNullElse(settings.get("method"), "")) {
            case "" -> type == null ? byValue(kind) : byType(type, kind);
            case "basex" -> defaultMethod(kind, type, profile);
            case "html5" -> "html";
            case "raw" -> "binary";
            default -> requireNonNull(settings.get("method"));
        };
        if (type == null) {
            type = "basex".equals(settings.get("method")) && profile.has(Profile.Switch.BASEX_OUTPUT)
                    ? MediaType.APPLICATION_XML
                    : typeOf(method, profile);
        }
        if (method.equals("binary") && "no".equals(settings.get("binary"))) {
            method = "text";
        }
        String encoding = settings.get("encoding");
        Charset charset =
                type.getCharset() != null ? type.getCharset() : encoding != null ? Encodings.named(encoding) : UTF_8;
        boolean unlabelled = method.equals("binary")
                || method.equals(CONVERTER)
                || (Format.of(type) == Format.JSON && charset.equals(UTF_8));
        String syntax =
                Set.of("csv", "binary", CONVERTER).contains(method) ? "text" : method.equals(ITEMS) ? "xml" : method;
        return new OutputPlan(
                method,
                unlabelled ? type : new MediaType(type, charset),
                charset,
                settings,
                settings.forSaxon(syntax, charset, type, profile),
                syntax.equals("xml") && charset.equals(UTF_8) && settings.leavesXmlPlain());
    }

    private static String defaultMethod(Kind kind, @Nullable MediaType type, Profile profile) {
        if (profile.has(Profile.Switch.BASEX_OUTPUT)) {
            return kind == Kind.BINARY ? "binary" : ITEMS;
        }
        // For a map or an array, eXist itself sends nothing.
        if (profile.has(Profile.Switch.EXIST_OUTPUT) && kind != Kind.STRUCTURES) {
            return "xml";
        }
        return type == null ? byValue(kind) : byType(type, kind);
    }

    private static MediaType typeOf(String method, Profile profile) {
        boolean likeBasex = profile.has(Profile.Switch.BASEX_OUTPUT);
        return switch (method) {
            case "xml" -> MediaType.APPLICATION_XML;
            case "html" -> MediaType.TEXT_HTML;
            case "xhtml" -> profile.has(Profile.Switch.EXIST_OUTPUT) ? MediaType.APPLICATION_XML : MediaType.TEXT_HTML;
            case "json" -> MediaType.APPLICATION_JSON;
            case "csv" -> likeBasex ? MediaType.TEXT_PLAIN : new MediaType("text", "csv");
            case "adaptive" -> likeBasex ? MediaType.APPLICATION_XML : MediaType.TEXT_PLAIN;
            case "binary" -> MediaType.APPLICATION_OCTET_STREAM;
            default -> MediaType.TEXT_PLAIN;
        };
    }

    private static String byValue(Kind kind) {
        return switch (kind) {
            case NODES -> "xml";
            case STRUCTURES -> "json";
            case BINARY -> "binary";
            case STRING, ATOMICS -> "text";
        };
    }

    private static String byType(MediaType type, Kind kind) {
        if (kind == Kind.BINARY) {
            return "binary";
        }
        return switch (Format.of(type)) {
            case XML -> type.getSubtype().equals("xhtml+xml") ? "xhtml" : "xml";
            case HTML -> "html";
            case JSON -> kind == Kind.STRING ? "text" : "json";
            case CSV -> kind == Kind.STRING ? "text" : "csv";
            default -> {
                if (type.equalsTypeAndSubtype(MediaType.TEXT_PLAIN)) {
                    yield kind == Kind.STRUCTURES ? "json" : "text";
                }
                yield kind == Kind.STRING ? "text" : CONVERTER;
            }
        };
    }
}
