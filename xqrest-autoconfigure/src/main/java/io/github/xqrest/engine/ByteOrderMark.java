package io.github.xqrest.engine;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** The mark at the start of a text that names its Unicode encoding. */
public record ByteOrderMark(Charset charset, int length) {
    public static @Nullable ByteOrderMark of(byte[] bytes) {
        if (startsWith(bytes, 0xEF, 0xBB, 0xBF)) {
            return new ByteOrderMark(UTF_8, 3);
        }
        if (startsWith(bytes, 0xFF, 0xFE, 0, 0)) {
            return new ByteOrderMark(Charset.forName("UTF-32LE"), 4);
        }
        if (startsWith(bytes, 0, 0, 0xFE, 0xFF)) {
            return new ByteOrderMark(Charset.forName("UTF-32BE"), 4);
        }
        if (startsWith(bytes, 0xFF, 0xFE)) {
            return new ByteOrderMark(UTF_16LE, 2);
        }
        return startsWith(bytes, 0xFE, 0xFF) ? new ByteOrderMark(UTF_16BE, 2) : null;
    }

    /** Decodes strictly, by the mark if there is one. */
    public static String decode(byte[] bytes, Charset unmarked) throws CharacterCodingException {
        ByteOrderMark mark = requireNonNullElse(of(bytes), new ByteOrderMark(unmarked, 0));
        return mark.charset
                .newDecoder()
                .decode(ByteBuffer.wrap(bytes, mark.length, bytes.length - mark.length))
                .toString();
    }

    private static boolean startsWith(byte[] bytes, int... mark) {
        for (int i = 0; i < mark.length; i++) {
            if (i >= bytes.length || (bytes[i] & 0xFF) != mark[i]) {
                return false;
            }
        }
        return true;
    }
}
