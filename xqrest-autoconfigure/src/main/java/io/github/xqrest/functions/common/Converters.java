package io.github.xqrest.functions.common;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Values;
import java.io.StringReader;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import org.springframework.http.MediaType;

/** The converters for JSON and HTML bodies, as functions. */
public final class Converters {
    private Converters() {}

    /** Returns {@code parse} and {@code serialize} for JSON, in a namespace. */
    public static Library json(String namespace, BodyReader reader, ResultWriter writer) {
        return new Library(namespace)
                .returningOnlyData()
                .pure("parse($text as xs:string?[, $options as item()?]) as item()?", call -> {
                    Options options = Options.of(Format.JSON, call.options(1));
                    return call.isEmpty(0)
                            ? Values.EMPTY
                            : reader.json()
                                    .read(
                                            new StringReader(Encodings.withoutMark(call.string(0))),
                                            options.format("direct"),
                                            options);
                })
                .pure(
                        "serialize($value as item()*[, $options as item()?]) as xs:string",
                        call -> Values.string(writer.text(
                                call.value(0), Serialization.jsonForPages(Options.of(Format.JSON, call.options(1))))));
    }

    public static GroundedValue parseHtml(Call call, BodyReader reader) {
        Options options = Options.of(Format.HTML, call.options(1));
        byte[] bytes = Values.bytes(call.optionalItem(0));
        if (bytes != null) {
            return reader.read(bytes, MediaType.TEXT_HTML, BodyReader.Shape.NODE, Map.of(Format.HTML, options));
        }
        return call.isEmpty(0)
                ? Values.EMPTY
                : reader.html().read(Encodings.withoutMark(call.string(0)), options, memory -> {});
    }
}
