package io.github.xqrest.engine;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import net.sf.saxon.expr.sort.AtomicMatchKey;
import net.sf.saxon.expr.sort.XPathComparable;
import net.sf.saxon.lib.StringCollator;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.type.AtomicMetadata;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.Base64BinaryValue;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.AbstractResource;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.Resource;

/**
 * A large file as {@code xs:base64Binary}, which is read only if the query looks into it. Otherwise the file can be streamed. The file is
 * held open, so the query may delete or move it. The garbage collector closes a file that is never read.
 */
public final class FileBinary extends Base64BinaryValue {
    private static final int LARGE = 1 << 20;

    private final Path file;
    private final FileChannel channel;
    private final FileTime modified;
    private final long start;
    private final long length;
    private @Nullable Base64BinaryValue loaded;

    /** Saxon's own array is null, so that code which bypasses the methods below fails instead of seeing an empty value. */
    @SuppressWarnings("NullAway")
    private FileBinary(Path file, long start, long length) throws IOException {
        super((byte[]) null);
        this.file = file;
        this.modified = Files.getLastModifiedTime(file);
        this.channel = FileChannel.open(file);
        this.start = start;
        this.length = length;
    }

    /** @param mayWait whether the caller can handle a value that has not been read yet */
    public static Base64BinaryValue of(Path file, long start, long length, boolean mayWait) throws IOException {
        FileBinary content = new FileBinary(file, start, length);
        return length < LARGE || !mayWait ? content.loaded() : content;
    }

    public Base64BinaryValue loaded() {
        if (loaded == null) {
            if (length > Integer.MAX_VALUE - 16) {
                throw QueryException.of(
                        "file:out-of-range", "A file of more than 2 GB can only be returned, or read in parts.");
            }
            try (channel;
                    InputStream in = asResource().getInputStream()) {
                byte[] bytes = new byte[(int) length];
                in.readNBytes(bytes, 0, bytes.length);
                loaded = new Base64BinaryValue(bytes);
            } catch (IOException error) {
                throw QueryException.of(
                        "file:io-error",
                        file.getFileName() + " cannot be read: "
                                + error.getClass().getSimpleName());
            }
        }
        return loaded;
    }

    /** Fails if the file has been written to since it was opened. */
    public Resource asResource() throws IOException {
        if (loaded != null) {
            return new ByteArrayResource(loaded.getBinaryValue());
        }
        if (channel.size() < start + length
                || (length >= LARGE
                        && Files.exists(file)
                        && !Files.getLastModifiedTime(file).equals(modified))) {
            throw QueryException.of(
                    "file:io-error",
                    file.getFileName() + " was changed between file:read-binary and the use of its result.");
        }
        return new AbstractResource() {
            @Override
            public String getDescription() {
                return file.toString();
            }

            @Override
            public long contentLength() {
                return length;
            }

            @Override
            public InputStream getInputStream() {
                return new Part();
            }
        };
    }

    public void close() throws IOException {
        channel.close();
    }

    private final class Part extends InputStream {
        private long done;

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] into, int offset, int wanted) throws IOException {
            if (done == length) {
                return -1;
            }
            // The channel takes a native buffer of the size that is asked for.
            int read = channel.read(
                    ByteBuffer.wrap(into, offset, (int) Math.min(Math.min(wanted, LARGE), length - done)),
                    start + done);
            if (read < 0) {
                throw new EOFException();
            }
            done += read;
            return read;
        }

        @Override
        public long skip(long bytes) {
            long skipped = Math.max(0, Math.min(bytes, length - done));
            done += skipped;
            return skipped;
        }
    }

    @Override
    public byte[] getBinaryValue() {
        return loaded().getBinaryValue();
    }

    @Override
    public int getLengthInOctets() {
        return loaded().getLengthInOctets();
    }

    @Override
    public boolean startsWith(byte[] prefix) {
        return loaded().startsWith(prefix);
    }

    @Override
    public UnicodeString getPrimitiveStringValue() {
        return loaded().getPrimitiveStringValue();
    }

    @Override
    public AtomicValue withMetadata(AtomicMetadata metadata) {
        return loaded().withMetadata(metadata);
    }

    @Override
    public AtomicMatchKey getXPathMatchKey(StringCollator collator, int timezone, int version) {
        return loaded().getXPathMatchKey(collator, timezone, version);
    }

    @Override
    public AtomicMatchKey asMapKey(int version) {
        return loaded().asMapKey(version);
    }

    @Override
    public XPathComparable getXPathComparable(StringCollator collator, int timezone, int version) {
        return loaded().getXPathComparable(collator, timezone, version);
    }

    @Override
    public int compareTo(XPathComparable other) {
        return loaded().compareTo(other instanceof FileBinary lazy ? lazy.loaded() : other);
    }

    @Override
    public boolean equals(Object other) {
        return loaded().equals(other instanceof FileBinary lazy ? lazy.loaded() : other);
    }

    @Override
    public int hashCode() {
        return loaded().hashCode();
    }
}
