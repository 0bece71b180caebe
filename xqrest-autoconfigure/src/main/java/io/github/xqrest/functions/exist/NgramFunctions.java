package io.github.xqrest.functions.exist;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiPredicate;

/** eXist's {@code ngram:} module, which filters nodes by a case-insensitive substring. It scans all the nodes and uses no index. */
final class NgramFunctions {
    private NgramFunctions() {}

    static Library library() {
        Library library = new Library(Namespaces.exist("ngram"));
        Map.<String, BiPredicate<String, String>>of(
                        "contains", String::contains, "starts-with", String::startsWith, "ends-with", String::endsWith)
                .forEach((name, test) ->
                        library.pure(name + "($nodes as node()*, $text as xs:string?) as node()*", call -> {
                            String sought = call.string(1).toLowerCase(Locale.ROOT);
                            return Values.sequence(Values.items(call.value(0)).stream()
                                    .filter(node -> !sought.isEmpty()
                                            && test.test(node.getStringValue().toLowerCase(Locale.ROOT), sought))
                                    .toList());
                        }));
        return library;
    }
}
