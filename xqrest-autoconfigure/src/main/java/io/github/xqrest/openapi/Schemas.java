package io.github.xqrest.openapi;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.ElementJson;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.PlainValues;
import io.github.xqrest.routing.ApiNotes;
import io.github.xqrest.routing.Endpoint;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import net.sf.saxon.om.Genre;
import net.sf.saxon.type.AtomicType;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.Cardinality;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.SequenceType;
import org.springframework.http.MediaType;
import org.springframework.util.ObjectUtils;

/** Maps XQuery types to JSON Schema. */
final class Schemas {
    private static final Map<UType, String> FORMATS = Map.of(
            UType.DATE, "date",
            UType.DATE_TIME, "date-time",
            UType.TIME, "time",
            UType.DURATION, "duration",
            UType.ANY_URI, "uri-reference",
            UType.BASE64_BINARY, "binary");

    private Schemas() {}

    static boolean isRequired(Endpoint.Input input) {
        return input.defaults().isEmpty()
                && !Cardinality.allowsZero(input.type().getCardinality());
    }

    static Map<String, Object> of(Endpoint.Input input) {
        ItemType type = input.type().getPrimaryType();
        Map<String, Object> item = type.isPlainType() ? of(type) : new TreeMap<>(Map.of("type", "string"));
        List<Object> defaults = input.defaults().stream()
                .map(text -> typed(text, String.valueOf(item.get("type"))))
                .toList();
        boolean many = input.source() != Endpoint.Source.PATH
                && Cardinality.allowsMany(input.type().getCardinality())
                && (type.isPlainType() || defaults.size() > 1);
        Map<String, Object> schema = many ? new TreeMap<>(Map.of("type", "array", "items", item)) : item;
        if (!defaults.isEmpty()) {
            schema.put("default", many ? defaults : defaults.get(0));
        }
        return schema;
    }

    private static Object typed(String text, String jsonType) {
        if (jsonType.equals("boolean")) {
            return text.equals("true") || text.equals("1");
        }
        return !jsonType.equals("string") && ElementJson.literal(text) instanceof NumericValue number
                ? PlainValues.scalar(number)
                : text;
    }

    private static Map<String, Object> of(ItemType type) {
        UType kind = type.getUType();
        Map<String, Object> schema = new TreeMap<>();
        if (type.isPlainType()) {
            boolean integer =
                    type instanceof AtomicType atomic && atomic.getPrimitiveItemType() == BuiltInAtomicType.INTEGER;
            schema.put(
                    "type",
                    integer
                            ? "integer"
                            : UType.NUMERIC.subsumes(kind)
                                    ? "number"
                                    : kind.equals(UType.BOOLEAN) ? "boolean" : "string");
            Optional.ofNullable(FORMATS.get(kind)).ifPresent(format -> schema.put("format", format));
        } else if (type.getGenre() == Genre.ARRAY) {
            schema.putAll(Map.of("type", "array", "items", Map.of()));
        } else if (type.getGenre() == Genre.MAP) {
            schema.put("type", "object");
        }
        return schema;
    }

    /** Describes the content for the declared media types or, if none are declared, for the default media type of the XQuery type. */
    static Map<String, Object> content(List<String> declared, SequenceType type) {
        String implied = switch (BodyReader.Shape.of(type)) {
            case NODE -> MediaType.APPLICATION_XML_VALUE;
            case MAP, ARRAY -> MediaType.APPLICATION_JSON_VALUE;
            case TEXT -> MediaType.TEXT_PLAIN_VALUE;
            case BYTES -> MediaType.APPLICATION_OCTET_STREAM_VALUE;
            case ANY -> MediaType.ALL_VALUE;
        };
        Map<String, Object> content = new LinkedHashMap<>();
        if (!type.equals(SequenceType.EMPTY_SEQUENCE)) {
            (declared.isEmpty() ? List.of(implied) : declared)
                    .forEach(mediaType -> content.put(mediaType, Map.of("schema", of(type.getPrimaryType()))));
        }
        return content;
    }

    /** Adds the author's schema and examples to the media types that they fit, or under their own media type if none fits. */
    static Map<String, Object> described(Map<String, Object> content, ApiNotes.Body body) {
        Map<String, Object> described = new LinkedHashMap<>(content);
        if (body.schema() != null) {
            put("schema", body.schema(), MediaType.APPLICATION_JSON_VALUE, described);
        }
        body.examples().forEach((type, example) -> put("example", example, type, described));
        return described;
    }

    private static void put(String key, Object value, String ownType, Map<String, Object> content) {
        content.remove(MediaType.ALL_VALUE);
        Format format = Format.of(MediaType.parseMediaType(ownType));
        List<String> fitting = content.keySet().stream()
                .filter(type -> Format.of(MediaType.parseMediaType(type)) == format
                        || (format == Format.TEXT && type.startsWith("text/")))
                .toList();
        for (String type : fitting.isEmpty() ? List.of(ownType) : fitting) {
            Map<Object, Object> entry = new LinkedHashMap<>((Map<?, ?>) content.getOrDefault(type, Map.of()));
            entry.put(key, value);
            content.put(type, entry);
        }
    }

    static Map<String, Object> withoutBlanks(Map<String, Object> entries) {
        Map<String, Object> kept = new TreeMap<>(entries);
        kept.values().removeIf(ObjectUtils::isEmpty);
        return kept;
    }

    static Map<String, Object> form(List<Endpoint.Input> fields, XqDoc doc) {
        Map<String, Object> properties = new LinkedHashMap<>();
        boolean uploads = false;
        for (Endpoint.Input field : fields) {
            BodyReader.Shape shape = BodyReader.Shape.of(field.type());
            boolean isFile = shape != BodyReader.Shape.TEXT && shape != BodyReader.Shape.ANY;
            Map<String, Object> schema =
                    isFile ? new TreeMap<>(Map.of("type", "string", "format", "binary")) : of(field);
            schema.put("description", doc.parameter(field.variable()));
            properties.put(field.name(), withoutBlanks(schema));
            uploads |= isFile;
        }
        Map<String, Object> schema = withoutBlanks(Map.of(
                "type",
                "object",
                "properties",
                properties,
                "required",
                fields.stream()
                        .filter(Schemas::isRequired)
                        .map(Endpoint.Input::name)
                        .toList()));
        return Map.of(
                uploads ? MediaType.MULTIPART_FORM_DATA_VALUE : MediaType.APPLICATION_FORM_URLENCODED_VALUE,
                Map.of("schema", schema));
    }
}
