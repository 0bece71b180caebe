package io.github.xqrest.functions.exist;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.functions.QueryLog;

/** eXist's {@code console:} module, which writes to the log. */
record ConsoleFunctions(QueryLog log) {
    Library library() {
        return new Library(Namespaces.exist("console"))
                .action(
                        "log($channel-or-items as item()*[, $items as item()*])",
                        call -> log.write(call, "info", Values.concat(call.value(0), call.value(1))));
    }
}
