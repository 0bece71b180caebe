package io.github.xqrest.functions.basex;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import java.io.StringReader;

/** BaseX's {@code json:} module: the converter for JSON bodies as functions. */
public final class JsonFunctions {
    private JsonFunctions() {}

    public static Library library(BodyReader reader, ResultWriter writer) {
        return new Library(Namespaces.basex("json"))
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
}
