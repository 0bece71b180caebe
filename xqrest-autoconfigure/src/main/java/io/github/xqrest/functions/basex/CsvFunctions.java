package io.github.xqrest.functions.basex;

import io.github.xqrest.content.CsvWriter;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Options;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.functions.common.Converters;
import io.github.xqrest.functions.common.LibraryContext;

/** BaseX's {@code csv:} module: the converter for CSV bodies as functions. */
record CsvFunctions(LibraryContext context) {
    Library library() {
        return new Library(Namespaces.basex("csv"))
                .pure("parse($text as xs:string?[, $options as item()?]) as item()?", call -> {
                    Options options = Options.ofArgument(Format.CSV, call.optionalItem(1));
                    return Converters.parseArgument(call, Format.CSV, options, context);
                })
                .pure(
                        "serialize($table as item()*[, $options as item()?]) as xs:string",
                        call -> CsvWriter.write(
                                call.value(0),
                                Options.of(Format.CSV, call.options(1)),
                                context.xml().profile()));
    }
}
