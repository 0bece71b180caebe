package io.github.xqrest.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.content.Gzip;
import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Spool;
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
    private final Bytes packed;

    /** The number of bytes that precede the packed bytes. */
    private final int headerSize;

    private Original(Charset charset, Bytes packed, int lengthOfName) {
        this.charset = charset;
        this.packed = packed;
        this.headerSize = 1 + 2 * Integer.BYTES + lengthOfName;
    }

    static Original of(Bytes bytes, Charset charset) {
        return new Original(charset, Gzip.of(bytes), charset.name().length());
    }

    Charset charset() {
        return charset;
    }

    Bytes bytes() {
        try (InputStream in = new GZIPInputStream(packed.getInputStream())) {
            return Spool.of(in);
        } catch (IOException damaged) {
            throw QueryException.of("xqrest:unreadable", "A stored document is damaged: " + damaged.getMessage());
        }
    }

    /** Returns the number of bytes that this takes in the database. */
    long size() {
        return headerSize + packed.size();
    }

    Bytes followedBy(Bytes parsable) {
        byte[] name = charset.name().getBytes(UTF_8);
        Spool out = new Spool();
        out.write(ByteBuffer.allocate(1 + 2 * Integer.BYTES + name.length)
                .put((byte) 0)
                .putInt(name.length)
                .put(name)
                .putInt(Math.toIntExact(packed.size()))
                .array());
        out.write(packed);
        out.write(parsable);
        return out.finish();
    }

    /** Returns null if the stored bytes do not start with an original. */
    static @Nullable Original atStartOf(Bytes stored) {
        ByteBuffer start = ByteBuffer.wrap(stored.read(0, 1 + Integer.BYTES));
        if (start.remaining() <= Integer.BYTES
                || start.get(0) != 0
                || start.getInt(1) >>> Byte.SIZE != 0
                || start.getInt(1) == 0) {
            return null;
        }
        byte[] name = new byte[start.getInt(1)];
        ByteBuffer rest = ByteBuffer.wrap(stored.read(start.capacity(), name.length + Integer.BYTES));
        int length = rest.get(name).getInt();
        long from = start.capacity() + rest.capacity();
        return new Original(Charset.forName(new String(name, UTF_8)), stored.slice(from, from + length), name.length);
    }
}
