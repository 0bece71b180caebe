package io.github.xqrest.functions;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Base64;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/** Converts between bytes and text for the functions of several vendors. Invalid input is never replaced silently. */
public final class Binaries {
    private Binaries() {}

    /** Returns the bytes of an argument, which is of either binary type or is a binary document. */
    public static byte[] of(Call call, int index) {
        return of(call.item(index));
    }

    public static byte[] of(Item item) {
        byte[] bytes = Values.bytes(ValueDocument.content(item));
        if (bytes == null) {
            throw QueryException.of(
                    "err:XPTY0004", "Expected xs:base64Binary or xs:hexBinary, not " + item.toShortString() + ".");
        }
        return bytes;
    }

    /** Returns the bytes of a binary item, or the string value of any other item in UTF-8. */
    public static byte[] orText(@Nullable Item item) {
        if (item == null) {
            return new byte[0];
        }
        byte[] bytes = Values.bytes(ValueDocument.content(item));
        return bytes != null ? bytes : Values.text(item).getBytes(UTF_8);
    }

    /** Raises the XQuery error {@code code} if the name is unknown. */
    public static Charset charset(String name, String code) {
        try {
            return Encodings.named(name);
        } catch (QueryException unknown) {
            throw QueryException.of(code, unknown.description());
        }
    }

    public static byte[] encode(String text, Charset charset, String code) {
        if (charset.equals(UTF_8)) {
            return text.getBytes(UTF_8);
        }
        try {
            ByteBuffer encoded = charset.newEncoder().encode(CharBuffer.wrap(text));
            return Arrays.copyOf(encoded.array(), encoded.limit());
        } catch (CharacterCodingException | UnsupportedOperationException unmappable) {
            throw QueryException.of(code, "The text cannot be written in " + charset.name() + ".");
        }
    }

    /** @param fallback whether invalid bytes and characters become U+FFFD instead of raising the error {@code code} */
    public static String decode(byte[] bytes, Charset charset, boolean fallback, String code) {
        if (fallback) {
            return Encodings.withoutBom(new String(bytes, charset))
                    .replaceAll("[\\x00-\\x08\\x0B\\x0E-\\x1F\\uFFFE\\uFFFF]", "\uFFFD");
        }
        try {
            return Encodings.legalExceptFormFeeds(Encodings.withoutBom(
                    charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString()));
        } catch (CharacterCodingException | QueryException notText) {
            throw QueryException.of(code, "The bytes are no text in " + charset.name() + " that XQuery can hold.");
        }
    }

    public static GroundedValue integers(byte[] bytes, boolean signed) {
        return Values.sequence(IntStream.range(0, bytes.length)
                .mapToObj(at -> Values.integer(signed ? bytes[at] : bytes[at] & 0xFF))
                .toList());
    }

    /** Returns null if the text is not Base64. Ignores white space, and also accepts the URL-safe alphabet. */
    public static byte @Nullable [] fromBase64(String text) {
        try {
            return Base64.getDecoder()
                    .decode(text.replaceAll("\\s", "").replace('-', '+').replace('_', '/'));
        } catch (IllegalArgumentException other) {
            return null;
        }
    }
}
