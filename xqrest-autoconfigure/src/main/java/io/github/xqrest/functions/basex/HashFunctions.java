package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.Digests;
import java.util.List;
import net.sf.saxon.om.GroundedValue;

/** The {@code hash:} module of BaseX up to 10. */
final class HashFunctions {
    private HashFunctions() {}

    static Library library() {
        Library library = new Library(Namespaces.basex("hash"))
                .pure(
                        "hash($value as xs:anyAtomicType, $algorithm as xs:string) as xs:base64Binary",
                        call -> hash(call, call.string(1)));
        for (String name : List.of("md5", "sha1", "sha256")) {
            library.pure(name + "($value as xs:anyAtomicType) as xs:base64Binary", call -> hash(call, name));
        }
        return library;
    }

    private static GroundedValue hash(Call call, String algorithm) {
        return Values.binary(Digests.of(algorithm, Binaries.orText(call.item(0)), "hash:algorithm"));
    }
}
