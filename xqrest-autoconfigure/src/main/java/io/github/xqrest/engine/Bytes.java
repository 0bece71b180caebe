package io.github.xqrest.engine;

import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.AbstractResource;

/** An immutable run of bytes, in an array or in a part of an open file. The garbage collector closes a file that nobody has closed. */
public final class Bytes extends AbstractResource implements Closeable {

    /** A channel takes a native buffer of the size that one call reads or writes. */
    static final int TRANSFER = 64 << 10;

    static final int LARGEST_ARRAY = Integer.MAX_VALUE - 16;
    private static final byte[] NONE = {};

    private final byte[] array;
    private final @Nullable FileChannel file;
    private final long start;
    private final long size;

    private Bytes(byte[] array, @Nullable FileChannel file, long start, long size) {
        this.array = array;
        this.file = file;
        this.start = start;
        this.size = size;
    }

    /** The array must not change afterwards. */
    public static Bytes of(byte[] array) {
        return new Bytes(array, null, 0, array.length);
    }

    public static Bytes of(FileChannel file, long start, long size) {
        return new Bytes(NONE, file, start, size);
    }

    public long size() {
        return size;
    }

    public boolean isInMemory() {
        return file == null;
    }

    /** Returns the bytes from one offset up to another. The slice shares the array or the file. */
    public Bytes slice(long from, long to) {
        Objects.checkFromToIndex(from, to, size);
        return new Bytes(array, file, start + from, to - from);
    }

    /** Returns up to {@code count} bytes from an offset on. */
    public byte[] read(long from, int count) {
        return slice(from, Math.min(size, from + count)).toArray();
    }

    /** Returns all bytes, in an array that the caller must not change. */
    public byte[] toArray() {
        if (file == null && size == array.length) {
            return array;
        }
        if (size > LARGEST_ARRAY) {
            throw QueryException.of(
                    "xqrest:limit", "A value of more than 2 GB can only be returned, or read in parts.");
        }
        byte[] bytes = new byte[(int) size];
        try {
            getInputStream().readNBytes(bytes, 0, bytes.length);
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
        return bytes;
    }

    /** Returns the bytes for random access. Those of a file are mapped into memory, and stay readable after {@link #close}. */
    public ByteBuffer toBuffer() throws IOException {
        ByteBuffer mapped = file == null ? null : OffHeap.map(file, start, size);
        return mapped != null ? mapped : ByteBuffer.wrap(toArray());
    }

    @Override
    public InputStream getInputStream() {
        return file == null ? new ByteArrayInputStream(array, (int) start, (int) size) : new FileStream(file);
    }

    @Override
    public long contentLength() {
        return size;
    }

    @Override
    public String getDescription() {
        return size + " bytes";
    }

    /** Closes the file, for all slices. */
    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
    }

    /** Reads by position, so that several streams can share the channel. */
    private final class FileStream extends InputStream {

        private final FileChannel channel;
        private long done;

        FileStream(FileChannel channel) {
            this.channel = channel;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] into, int offset, int wanted) throws IOException {
            if (done == size) {
                return -1;
            }
            int count = (int) Math.min(Math.min(wanted, TRANSFER), size - done);
            int read = channel.read(ByteBuffer.wrap(into, offset, count), start + done);
            if (read < 0) {
                throw new EOFException();
            }
            done += read;
            return read;
        }

        @Override
        public long skip(long bytes) {
            long skipped = Math.max(0, Math.min(bytes, size - done));
            done += skipped;
            return skipped;
        }
    }
}
