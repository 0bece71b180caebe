package io.github.xqrest.functions.common;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.io.StringReader;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import org.springframework.http.MediaType;

/** Exposes the converters for JSON, CSV and HTML bodies as XQuery functions. */
public final class Converters {
    private Converters() {}

    /** Returns {@code parse} and {@code serialize} for JSON, in a namespace. */
    public static Library json(String namespace, LibraryContext context) {
        return new Library(namespace)
                .returningOnlyData()
                .pure("parse($text as xs:string?[, $options as item()?]) as item()?", call -> parseJson(call, context))
                .pure("serialize($value as item()*[, $options as item()?]) as xs:string", call -> {
                    Serialization output = Serialization.defaultsOf(
                                    context.xml().profile())
                            .overriddenBy(Serialization.jsonForPages(Options.of(Format.JSON, call.options(1))));
                    return Values.string(context.writer().text(call.value(0), output));
                });
    }

    private static GroundedValue parseJson(Call call, LibraryContext context) {
        try {
            return parseArgument(call, Format.JSON, Options.of(Format.JSON, call.options(1)), context);
        } catch (QueryException fault) {
            throw fault.code().getLocalPart().equals("FOJS0001")
                            && context.xml().has(Profile.Switch.JSON_PARSE_CODE)
                    ? QueryException.of("json:parse", fault.description())
                    : fault;
        }
    }

    public static GroundedValue parseHtml(Call call, LibraryContext context) {
        Options options = Options.of(Format.HTML, call.options(1));
        byte[] bytes = Values.bytes(call.optionalItem(0));
        return bytes == null
                ? parseArgument(call, Format.HTML, options, context)
                : context.reader()
                        .read(bytes, MediaType.TEXT_HTML, BodyReader.Shape.NODE, Map.of(Format.HTML, options));
    }

    /** Parses the text in the first argument, which may be empty or start with a byte order mark. */
    public static GroundedValue parseArgument(Call call, Format format, Options options, LibraryContext context) {
        return call.isEmpty(0)
                ? Values.EMPTY
                : parse(Encodings.withoutBom(call.string(0)), format, options, context.reader());
    }

    /** Parses JSON, CSV or HTML. */
    public static GroundedValue parse(String text, Format format, Options options, BodyReader reader) {
        return switch (format) {
            case JSON -> reader.json().read(new StringReader(text), options.format("direct"), options);
            case CSV -> reader.csv().read(text, options.format("direct"), options, false);
            default -> reader.html().read(text, options, memory -> {});
        };
    }

    /** Returns the function that stands in for {@code fn:serialize} where a profile gives it the parameters and the JSON of routes. */
    public static Library serialize(LibraryContext context) {
        Xml xml = context.xml();
        Serialization defaults = Serialization.defaultsOf(xml.profile())
                .with("method", "xml")
                .with("escape-solidus", xml.has(Profile.Switch.EXIST_JSON) ? "no" : "yes");
        return new Library(Namespaces.INTERNAL)
                .pure(
                        "serialize($value as item()*[, $parameters as item()?]) as xs:string",
                        call -> Values.string(context.writer()
                                .text(
                                        call.value(0),
                                        defaults.overriddenBy(Serialization.ofArgument(call.optionalItem(1), xml)))));
    }
}
