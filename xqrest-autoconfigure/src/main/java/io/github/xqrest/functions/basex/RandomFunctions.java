package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import java.util.UUID;

/** BaseX's {@code random:} module. */
public final class RandomFunctions {
    private RandomFunctions() {}

    public static Library library() {
        return new Library(Namespaces.basex("random"))
                .effect(
                        "uuid() as xs:string",
                        call -> Values.string(UUID.randomUUID().toString()));
    }
}
