package io.github.xqrest.functions;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.util.List;
import org.springframework.core.env.PropertyResolver;

/** {@code xqrest:property}, which reads those properties of the application that have an allowed prefix. */
public final class PropertyFunctions {
    private PropertyFunctions() {}

    public static Library library(PropertyResolver properties, List<String> readablePrefixes) {
        return new Library(Namespaces.XQREST)
                .pure("property($name as xs:string[, $default as item()*]) as item()*", call -> {
                    String name = call.string(0);
                    // Match whole segments only, so that the prefix "shop" does not allow "shopping.password".
                    if (readablePrefixes.stream()
                            .noneMatch(prefix -> (name + ".").startsWith(prefix.replaceFirst("\\.?\\*?$", "."))
                                    || name.startsWith(prefix + "["))) {
                        throw QueryException.of(
                                "xqrest:property",
                                "XQuery may not read the property " + name
                                        + ". Add its prefix to xqrest.properties.allow.");
                    }
                    return call.orDefault(Values.optional(properties.getProperty(name)), 1);
                });
    }
}
