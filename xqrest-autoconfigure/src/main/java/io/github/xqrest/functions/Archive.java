package io.github.xqrest.functions;

import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Spool;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.InputStreamSource;
import org.springframework.core.io.Resource;
import org.springframework.util.FileCopyUtils;
import org.springframework.util.FileSystemUtils;
import org.springframework.util.StreamUtils;

/** A zip or gzip archive that is open for reading. */
public final class Archive implements AutoCloseable {
    /** An archive can unpack to a thousand times its size. */
    private static final long MAX_UNPACKED_BYTES =
            Math.min(Integer.MAX_VALUE - 16, Runtime.getRuntime().maxMemory() / 8);

    /** A document that is imported may be larger, because its tree takes no heap. */
    private static final long MAX_IMPORTED_BYTES =
            Math.min(Integer.MAX_VALUE - 16, Runtime.getRuntime().maxMemory() / 4);

    private final @Nullable ZipFile zip;
    private final @Nullable Path copy;
    private final List<Member> members;
    private long unpacked;

    /** @param level the compression level, from 0 to 9, or -1 for the default */
    public record Member(ZipEntry entry, int level, InputStreamSource content) {
        public static Member of(String name, long time, int level, InputStreamSource content) {
            ZipEntry entry = new ZipEntry(name);
            entry.setTime(time);
            return new Member(entry, level, content);
        }

        public String name() {
            return entry.getName();
        }
    }

    /** Reads an archive, which is closed once the callback returns. */
    public interface Callback {
        GroundedValue apply(Archive archive) throws IOException;
    }

    private Archive(@Nullable ZipFile zip, @Nullable Path copy, List<Member> members) {
        this.zip = zip;
        this.copy = copy;
        this.members = members;
    }

    public static Archive open(Resource file) throws IOException {
        try (InputStream in = file.getInputStream()) {
            if (in.read() == 0x1F && in.read() == 0x8B) {
                Member only = new Member(new ZipEntry(""), -1, () -> new GZIPInputStream(file.getInputStream()));
                return new Archive(null, null, List.of(only));
            }
        }
        // ZipFile needs a real file, because only the central directory at the end tells what a zip archive holds.
        Path copy = file.isFile() ? null : Files.createTempFile("xqrest-", ".zip");
        try {
            if (copy != null) {
                FileCopyUtils.copy(file.getInputStream(), Files.newOutputStream(copy));
            }
            ZipFile zip = openZip(copy == null ? file.getFile() : copy.toFile());
            List<Member> members = zip.stream()
                    .filter(entry -> !entry.isDirectory())
                    .map(entry -> new Member(
                            entry, entry.getMethod() == ZipEntry.STORED ? 0 : -1, () -> zip.getInputStream(entry)))
                    .toList();
            return new Archive(zip, copy, members);
        } catch (IOException | RuntimeException damaged) {
            FileSystemUtils.deleteRecursively(copy);
            throw damaged;
        }
    }

    /** Falls back to IBM437, because Windows writes entry names in that code page without declaring it. */
    private static ZipFile openZip(File zip) throws IOException {
        try {
            return new ZipFile(zip);
        } catch (ZipException notUtf8) {
            return new ZipFile(zip, Charset.forName("IBM437"));
        }
    }

    public boolean isZip() {
        return zip != null;
    }

    /** Returns the entries, without folders. The single entry of a gzip archive has an empty name. */
    public List<Member> members() {
        return members;
    }

    /** Unpacks a member. All members that this method unpacks from one archive share the memory limit. */
    public byte[] bytes(Member member) throws IOException {
        byte[] bytes = read(member.content, MAX_UNPACKED_BYTES - unpacked, "an eighth");
        unpacked += bytes.length;
        return bytes;
    }

    public static byte[] read(InputStreamSource source) throws IOException {
        return read(source, MAX_UNPACKED_BYTES, "an eighth");
    }

    /** Reads a file or a member that is to be stored. */
    public static byte[] readForImport(InputStreamSource source) throws IOException {
        return read(source, MAX_IMPORTED_BYTES, "a quarter");
    }

    /** Goes through a spool, so that the heap holds the bytes only once, and only if they are within the limit. */
    private static byte[] read(InputStreamSource source, long maxBytes, String share) throws IOException {
        Spool spool = new Spool();
        try (InputStream in = source.getInputStream()) {
            StreamUtils.copyRange(in, spool, 0, maxBytes);
        }
        try (Bytes bytes = spool.finish()) {
            if (bytes.size() > maxBytes) {
                throw QueryException.of("xqrest:limit", "It is larger than " + share + " of the heap.");
            }
            return bytes.toArray();
        }
    }

    @Override
    public void close() throws IOException {
        if (zip != null) {
            zip.close();
        }
        FileSystemUtils.deleteRecursively(copy);
    }
}
