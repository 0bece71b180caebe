package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.functions.common.Converters;
import io.github.xqrest.functions.common.LibraryContext;

/** BaseX's {@code html:} module: the converter for HTML bodies as a function. */
record HtmlFunctions(LibraryContext context) {
    Library library() {
        return new Library(Namespaces.basex("html"))
                .pure(
                        "parse($html as xs:anyAtomicType?[, $options as item()?]) as document-node()?",
                        call -> Converters.parseHtml(call, context));
    }
}
