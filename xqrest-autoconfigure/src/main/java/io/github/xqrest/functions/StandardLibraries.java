package io.github.xqrest.functions;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.exchange.Services;
import java.util.ArrayList;
import java.util.List;
import org.springframework.core.env.PropertyResolver;

/** The function modules that every application has. */
public final class StandardLibraries {
    private StandardLibraries() {}

    public static List<Library> all(
            Services services, StoreAccess store, PropertyResolver properties, List<String> readablePrefixes) {
        List<Library> libraries = new ArrayList<>(List.of(
                WebFunctions.library(),
                RequestFunctions.library(),
                SessionFunctions.library(),
                CallerFunctions.library(),
                FileFunctions.library(),
                XdmpHttpFunctions.library(),
                XdmpUtilityFunctions.library(services),
                XdmpHashFunctions.library(),
                XdmpCallFunctions.library(),
                property(properties, readablePrefixes)));
        libraries.addAll(FormatFunctions.libraries(services));
        libraries.addAll(new StoreFunctions(store).libraries());
        return libraries;
    }

    private static Library property(PropertyResolver properties, List<String> readablePrefixes) {
        return new Library(Namespaces.XQREST)
                .pure("property($name as xs:string[, $default as item()*]) as item()*", call -> {
                    String name = call.string(0);
                    // Whole segments only, so that "shop" does not open "shopping.password".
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
