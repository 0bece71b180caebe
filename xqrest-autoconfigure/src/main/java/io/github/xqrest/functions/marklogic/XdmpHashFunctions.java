package io.github.xqrest.functions.marklogic;

import static io.github.xqrest.functions.common.Utilities.RANDOM;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.Digests;
import java.math.BigInteger;
import java.util.List;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.value.IntegerValue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** MarkLogic's functions for digests and random numbers. */
final class XdmpHashFunctions {
    private static final Logger log = LoggerFactory.getLogger(XdmpHashFunctions.class);
    private static final List<String> DIGESTS = List.of("md5", "sha1", "sha256", "sha384", "sha512");

    private XdmpHashFunctions() {}

    static Library library() {
        Library library = new Library(Namespaces.XDMP)
                .pure("hash32($text as xs:string) as xs:integer", call -> hash(call, 4))
                .pure("hash64($text as xs:string) as xs:integer", call -> hash(call, 8))
                .effect("random([$max as xs:integer]) as xs:integer", XdmpHashFunctions::random);
        DIGESTS.forEach(name -> library.pure(
                        name + "($data as item()[, $encoding as xs:string?]) as xs:string",
                        call -> encoded(Digests.of(name, Binaries.orText(call.item(0))), call.string(1)))
                .pure(
                        "hmac-" + name + "($key as item(), $message as item()[, $encoding as xs:string?]) as xs:string",
                        call -> encoded(
                                Digests.hmac(name, Binaries.orText(call.item(0)), Binaries.orText(call.item(1))),
                                call.string(2))));
        return library;
    }

    private static GroundedValue encoded(byte[] digest, String encoding) {
        if (!encoding.matches("(?i)|hex|base64")) {
            // This is not an error, because existing programs rely on getting hex.
            log.warn("A digest's encoding is hex or base64. Hex is used in place of '{}'.", Values.oneLine(encoding));
        }
        return Values.string(Digests.asText(digest, encoding.equalsIgnoreCase("base64")));
    }

    private static GroundedValue hash(Call call, int length) {
        return IntegerValue.makeIntegerValue(
                new BigInteger(1, Digests.of("SHA-256", Binaries.orText(call.item(0))), 0, length));
    }

    private static GroundedValue random(Call call) {
        BigInteger bound = call.isEmpty(0)
                ? BigInteger.ONE.shiftLeft(Long.SIZE)
                : new BigInteger(call.string(0)).add(BigInteger.ONE);
        return IntegerValue.makeIntegerValue(new BigInteger(bound.bitLength() + Long.SIZE, RANDOM).mod(bound));
    }
}
