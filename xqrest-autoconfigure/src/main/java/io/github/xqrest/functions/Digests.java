package io.github.xqrest.functions;

import io.github.xqrest.engine.QueryException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Hashes and HMACs, under the names that the vendors give them: {@code sha256}, {@code SHA-256} or {@code HMAC-SHA-256}. */
public final class Digests {
    private Digests() {}

    /** Throws {@link IllegalArgumentException} if the algorithm is unknown. */
    public static byte[] of(String algorithm, byte[] data) {
        try {
            return MessageDigest.getInstance(standard(algorithm)).digest(data);
        } catch (NoSuchAlgorithmException unknown) {
            throw new IllegalArgumentException("There is no algorithm " + algorithm + ".", unknown);
        }
    }

    /** Raises the XQuery error {@code code} if the algorithm is unknown. */
    public static byte[] of(String algorithm, byte[] data, String code) {
        try {
            return of(algorithm, data);
        } catch (IllegalArgumentException unknown) {
            throw QueryException.of(code, String.valueOf(unknown.getMessage()));
        }
    }

    public static byte[] hmac(String algorithm, byte[] key, byte[] data) {
        String name = "Hmac" + standard(algorithm).replaceFirst("^SHA-", "SHA");
        try {
            Mac mac = Mac.getInstance(name);
            // HMAC pads its key with zeros, so one zero is the same as the empty key that Java refuses.
            mac.init(new SecretKeySpec(key.length == 0 ? new byte[1] : key, name));
            return mac.doFinal(data);
        } catch (GeneralSecurityException unknown) {
            throw new IllegalArgumentException("There is no algorithm " + algorithm + ".", unknown);
        }
    }

    private static String standard(String algorithm) {
        return algorithm
                .toUpperCase(Locale.ROOT)
                .replaceFirst("^HMAC-?", "")
                .replaceFirst("^SHA(1|224|256|384|512)$", "SHA-$1");
    }

    public static String asText(byte[] digest, boolean asBase64) {
        return asBase64
                ? Base64.getEncoder().encodeToString(digest)
                : HexFormat.of().formatHex(digest);
    }
}
