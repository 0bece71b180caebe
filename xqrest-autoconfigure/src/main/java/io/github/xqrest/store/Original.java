package io.github.xqrest.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.content.Gzip;
import io.github.xqrest.engine.QueryException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The bytes that were put, kept if they differ from the form to parse by their encoding or by a DOCTYPE. In the database they precede that
 * form: a zero byte, which starts no text, then the encoding's name and the gzipped bytes, each after its length in four bytes.
 */
public final class Original {
    private final Charset charset;
    private final byte[] packed;

    private Original(Charset charset, byte[] packed) {
        this.charset = charset;
        this.packed = packed;
    }

    static Original of(byte[] bytes, Charset charset) {
        return new Original(charset, Gzip.of(bytes));
    }

    Charset charset() {
        return charset;
    }

    byte[] bytes() {
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
            return in.readAllBytes();
        } catch (IOException damaged) {
            throw QueryException.of("xqrest:unreadable", "A stored document is damaged: " + damaged.getMessage());
        }
    }

    byte[] followedBy(byte[] parsed) {
        byte[] name = charset.name().getBytes(UTF_8);
        return ByteBuffer.allocate(1 + 2 * Integer.BYTES + name.length + packed.length + parsed.length)
                .put((byte) 0)
                .putInt(name.length)
                .put(name)
                .putInt(packed.length)
                .put(packed)
                .put(parsed)
                .array();
    }

    /** Reads an original and leaves the buffer at the form to parse. Returns null if the buffer does not start with an original. */
    static @Nullable Original read(ByteBuffer stored) {
        if (stored.remaining() <= Integer.BYTES
                || stored.get(0) != 0
                || stored.getInt(1) >>> Byte.SIZE != 0
                || stored.getInt(1) == 0) {
            return null;
        }
        stored.get();
        return new Original(Charset.forName(new String(counted(stored), UTF_8)), counted(stored));
    }

    private static byte[] counted(ByteBuffer from) {
        byte[] part = new byte[from.getInt()];
        from.get(part);
        return part;
    }
}
