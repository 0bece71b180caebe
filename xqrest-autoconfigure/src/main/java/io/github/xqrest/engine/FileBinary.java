package io.github.xqrest.engine;

import java.io.IOException;
import java.io.UncheckedIOException;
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
import org.springframework.core.NestedExceptionUtils;

/**
 * A large file as {@code xs:base64Binary}, which is read only if the query looks into it. Otherwise the file can be streamed. The file is
 * held open, so the query may delete or move it.
 */
public final class FileBinary extends Base64BinaryValue {

    private static final int LARGE = 1 << 20;

    private final Bytes content;
    private final String name;
    private final ChangeCheck check;
    private @Nullable Base64BinaryValue loaded;

    private interface ChangeCheck {
        boolean hasChanged() throws IOException;
    }

    /** Saxon's own array is null, so that code which bypasses the methods below fails instead of seeing an empty value. */
    @SuppressWarnings("NullAway")
    private FileBinary(Bytes content, String name, ChangeCheck check) {
        super((byte[]) null);
        this.content = content;
        this.name = name;
        this.check = check;
    }

    public static Base64BinaryValue of(Path file, long start, long length) throws IOException {
        FileTime modified = Files.getLastModifiedTime(file);
        FileChannel channel = FileChannel.open(file);
        FileBinary value = new FileBinary(
                Bytes.of(channel, start, length),
                String.valueOf(file.getFileName()),
                () -> channel.size() < start + length
                        || (length >= LARGE
                                && Files.exists(file)
                                && !Files.getLastModifiedTime(file).equals(modified)));
        return length < LARGE ? value.loaded() : value;
    }

    /** Takes over what a {@link Spool} has collected. */
    public static Base64BinaryValue of(Bytes spooled) {
        return spooled.isInMemory()
                ? new Base64BinaryValue(spooled.toArray())
                : new FileBinary(spooled, "A temporary file", () -> false);
    }

    public Base64BinaryValue loaded() {
        if (loaded == null) {
            if (content.size() > Bytes.LARGEST_ARRAY) {
                throw QueryException.of(
                        "file:out-of-range", "A file of more than 2 GB can only be returned, or read in parts.");
            }
            try (content) {
                loaded = new Base64BinaryValue(content().toArray());
            } catch (IOException | UncheckedIOException error) {
                throw QueryException.of(
                        "file:io-error",
                        name + " cannot be read: "
                                + NestedExceptionUtils.getMostSpecificCause(error)
                                        .getClass()
                                        .getSimpleName());
            }
        }
        return loaded;
    }

    /** Returns the bytes without loading them. Fails if the file has been written to since it was opened. */
    public Bytes content() throws IOException {
        if (loaded != null) {
            return Bytes.of(loaded.getBinaryValue());
        }
        if (check.hasChanged()) {
            throw QueryException.of(
                    "file:io-error", name + " was changed between file:read-binary and the use of its result.");
        }
        return content;
    }

    public void close() throws IOException {
        content.close();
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
