package io.github.xqrest.functions.basex;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Options;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import java.util.Map;
import org.springframework.http.MediaType;

/** BaseX's {@code html:} module: the converter for HTML bodies as a function. */
public final class HtmlFunctions {
    private HtmlFunctions() {}

    public static Library library(BodyReader reader) {
        return new Library(Namespaces.basex("html"))
                .pure("parse($html as xs:anyAtomicType?[, $options as item()?]) as document-node()?", call -> {
                    Options options = Options.of(Format.HTML, call.options(1));
                    byte[] bytes = Values.bytes(call.optionalItem(0));
                    if (bytes != null) {
                        return reader.read(
                                bytes, MediaType.TEXT_HTML, BodyReader.Shape.NODE, Map.of(Format.HTML, options));
                    }
                    return call.isEmpty(0)
                            ? Values.EMPTY
                            : reader.html().read(Encodings.withoutMark(call.string(0)), options, memory -> {});
                });
    }
}
