package io.github.xqrest.functions.expath;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.Digests;
import java.util.Base64;
import java.util.HexFormat;
import net.sf.saxon.om.GroundedValue;

/** The HMAC of the EXPath Cryptographic module. */
public final class CryptoFunctions {
    private CryptoFunctions() {}

    public static Library library() {
        return new Library(Namespaces.expath("crypto"))
                .pure(
                        "hmac($value as xs:anyAtomicType, $key as xs:anyAtomicType, $algorithm as xs:string[, $encoding as xs:string?]) as xs:string",
                        CryptoFunctions::hmac);
    }

    private static GroundedValue hmac(Call call) {
        String encoding = call.string(3, "base64");
        if (!encoding.matches("(?i)base64|hex")) {
            throw QueryException.of("experr:CX0014", "The encoding is base64 or hex, not " + encoding + ".");
        }
        try {
            byte[] code = Digests.hmac(call.string(2), Binaries.orText(call.item(1)), Binaries.orText(call.item(0)));
            return Values.string(
                    encoding.equalsIgnoreCase("hex")
                            ? HexFormat.of().withUpperCase().formatHex(code)
                            : Base64.getEncoder().encodeToString(code));
        } catch (IllegalArgumentException unknown) {
            throw QueryException.of("experr:CX0013", String.valueOf(unknown.getMessage()));
        }
    }
}
