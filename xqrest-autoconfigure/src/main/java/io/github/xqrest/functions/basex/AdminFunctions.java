package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.functions.QueryLog;
import java.util.Locale;
import java.util.Set;
import net.sf.saxon.om.GroundedValue;

/** {@code admin:write-log}, the only supported function of BaseX's {@code admin:} module. */
record AdminFunctions(QueryLog log) {
    Library library() {
        return new Library(Namespaces.basex("admin"))
                .action("write-log($message as xs:string[, $type as xs:string?])", call -> {
                    String type = call.string(1, "INFO");
                    boolean isLevel = Set.of("TRACE", "DEBUG", "INFO", "WARN", "WARNING", "ERROR")
                            .contains(type.toUpperCase(Locale.ROOT));
                    GroundedValue message = isLevel ? call.value(0) : Values.concat(Values.string(type), call.value(0));
                    log.write(call, isLevel ? type : "info", message);
                });
    }
}
