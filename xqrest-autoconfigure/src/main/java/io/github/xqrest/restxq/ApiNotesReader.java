package io.github.xqrest.restxq;

import io.github.xqrest.content.JsonReader;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.PlainValues;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.routing.ApiNotes;
import java.io.StringReader;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import org.springframework.util.Assert;

/** Reads the annotations that are only for API documents. */
final class ApiNotesReader {

    private final Declaration declaration;
    private final SortedMap<Integer, ApiNotes.Body> responses = new TreeMap<>();
    private ApiNotes.Body request = ApiNotes.Body.UNKNOWN;

    private ApiNotesReader(Declaration declaration) {
        this.declaration = declaration;
    }

    static ApiNotes read(Declaration declaration) {
        ApiNotesReader reader = new ApiNotesReader(declaration);
        DeclaredFunction function = declaration.function();
        reader.each(
                "status",
                1,
                2,
                "Write, for example, %xqrest:status(201, \"Created\").",
                values -> reader.responses.merge(
                        status(values.get(0)),
                        new ApiNotes.Body(values.size() > 1 ? values.get(1) : "", null, Map.of()),
                        ApiNotes.Body::and));
        int success = reader.responses.keySet().stream()
                .filter(status -> status < 400)
                .findFirst()
                .orElse(200);
        for (String kind : List.of("schema", "example")) {
            String remedy = "Give it " + (kind.equals("schema") ? "JSON Schema" : "XML or JSON")
                    + ", or the path of a file in the module roots.";
            reader.each(
                    "request-" + kind,
                    1,
                    1,
                    remedy,
                    values -> reader.request = reader.request.and(reader.body(kind, values.get(0))));
            reader.each(
                    "response-" + kind,
                    1,
                    2,
                    remedy,
                    values -> reader.responses.merge(
                            values.size() > 1 ? status(values.get(0)) : success,
                            reader.body(kind, values.get(values.size() - 1)),
                            ApiNotes.Body::and));
        }
        boolean hidden = function.annotations(Namespaces.XQREST, "hidden").stream()
                .anyMatch(annotation -> declaration.hasValues(annotation, 0, 0));
        return new ApiNotes(hidden, reader.request, Collections.unmodifiableSortedMap(reader.responses));
    }

    private void each(String name, int least, int most, String remedy, Function<List<String>, Object> reading) {
        for (DeclaredFunction.Annotation annotation : declaration.function().annotations(Namespaces.XQREST, name)) {
            if (declaration.hasValues(annotation, least, most)) {
                declaration.attempt(annotation.origin(), remedy, () -> reading.apply(annotation.strings()));
            }
        }
    }

    private static int status(String written) {
        Assert.isTrue(written.matches("[2-5]\\d\\d"), () -> "'" + written + "' is no status from 200 to 599.");
        return Integer.parseInt(written);
    }

    private ApiNotes.Body body(String kind, String given) {
        String text = given.stripLeading().matches("(?s)[<{\\[].*") ? given : file(given);
        boolean isXml = text.stripLeading().startsWith("<");
        Xml xml = declaration.engine().xml();
        if (kind.equals("schema")) {
            Assert.isTrue(
                    text.stripLeading().startsWith("{"),
                    "OpenAPI takes a schema as JSON Schema. Describe XML by an example.");
            Object schema = json(text);
            return new ApiNotes.Body("", inlineRefs(schema, schema, List.of("#")), Map.of());
        }
        if (isXml) {
            xml.parser().parse(text);
        }
        boolean isJson = text.stripLeading().matches("(?s)[{\\[].*");
        return new ApiNotes.Body(
                "",
                null,
                Map.of(
                        isXml
                                ? MediaType.APPLICATION_XML_VALUE
                                : isJson ? MediaType.APPLICATION_JSON_VALUE : MediaType.TEXT_PLAIN_VALUE,
                        isJson ? json(text) : text.strip()));
    }

    private String file(String path) {
        String base = declaration.function().module().source().uri().toString();
        ModuleRoots.Entry file = declaration.engine().resources().roots().find(Resources.resolve(path, base));
        Assert.notNull(file, () -> "There is no file " + path + ".");
        return Encodings.file(file.bytes(), null);
    }

    private Object json(String text) {
        Xml xml = declaration.engine().xml();
        return Objects.requireNonNull(withIntegers(PlainValues.toJava(
                new JsonReader(xml, xml.maxDepth()).read(new StringReader(text), "xquery", Options.NONE), xml)));
    }

    /** Turns whole numbers into longs. JSON numbers are read as doubles, and {@code "maxLength": 5.0} would not be valid. */
    private static @Nullable Object withIntegers(@Nullable Object value) {
        if (value instanceof Double number && number == Math.rint(number) && Math.abs(number) < 1e15) {
            return number.longValue();
        }
        return mapMembers(value, ApiNotesReader::withIntegers);
    }

    /** Inlines the schema's local {@code $ref}s, which inside the OpenAPI document would resolve against the wrong root. */
    private static @Nullable Object inlineRefs(@Nullable Object part, Object schema, List<String> open) {
        if (!(part instanceof Map<?, ?> map)) {
            return mapMembers(part, member -> inlineRefs(member, schema, open));
        }
        Map<Object, @Nullable Object> own = new LinkedHashMap<>(map);
        own.keySet().removeAll(part == schema ? Set.of("$schema", "$id", "$defs", "definitions") : Set.of());
        if (!(own.get("$ref") instanceof String reference) || reference.startsWith("#/components/")) {
            return mapMembers(own, member -> inlineRefs(member, schema, open));
        }
        Object target = reference.startsWith("#") ? schema : null;
        for (String step : reference.replaceFirst("^#/?", "").split("/")) {
            target = step.isEmpty()
                    ? target
                    : target instanceof Map<?, ?> parent
                            ? parent.get(step.replace("~1", "/").replace("~0", "~"))
                            : null;
        }
        Assert.isTrue(target instanceof Map, () -> "The reference " + reference + " is not within the schema.");
        if (open.contains(reference)) {
            return Map.of("description", "The same again, to any depth.");
        }
        own.remove("$ref");
        Map<Object, @Nullable Object> merged = new LinkedHashMap<>((Map<?, ?>) Objects.requireNonNull(inlineRefs(
                target,
                schema,
                Stream.concat(open.stream(), Stream.of(reference)).toList())));
        merged.putAll((Map<?, ?>) Objects.requireNonNull(inlineRefs(own, schema, open)));
        return merged;
    }

    private static @Nullable Object mapMembers(@Nullable Object value, UnaryOperator<@Nullable Object> change) {
        if (value instanceof Map<?, ?> map) {
            Map<Object, @Nullable Object> changed = new LinkedHashMap<>();
            map.forEach((key, member) -> changed.put(key, change.apply(member)));
            return changed;
        }
        return value instanceof List<?> list ? list.stream().map(change).toList() : value;
    }
}
