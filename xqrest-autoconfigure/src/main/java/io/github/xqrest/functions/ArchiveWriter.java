package io.github.xqrest.functions;

import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.FileBinary;
import io.github.xqrest.engine.Spool;
import io.github.xqrest.engine.limits.Watchdog;
import java.io.IOException;
import java.util.Collection;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import net.sf.saxon.value.Base64BinaryValue;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StreamUtils;

/**
 * Writes a zip or gzip archive, one member at a time. A large archive goes to a temporary file. Compressing takes as long as serializing, so
 * another thread compresses a large member while the caller makes the next.
 */
public final class ArchiveWriter {

    private static final int WORTH_A_THREAD = 16 << 10;

    private final Spool target = new Spool();
    private final DeflaterOutputStream out;
    private @Nullable ForkJoinTask<?> compressing;

    /** @param asZip false for gzip, which has one member */
    public ArchiveWriter(boolean asZip) throws IOException {
        this.out = asZip ? new ZipOutputStream(target) : new GZIPOutputStream(target);
    }

    public static Base64BinaryValue zip(Collection<Archive.Member> members) throws IOException {
        ArchiveWriter writer = new ArchiveWriter(true);
        for (Archive.Member member : members) {
            writer.add(member);
        }
        return FileBinary.of(writer.finish());
    }

    public void add(Archive.Member member) throws IOException {
        Watchdog.unwindIfStopped();
        Bytes bytes = member.content() instanceof Bytes known ? known : Bytes.of(Archive.read(member.content()));
        awaitCompression();
        if (out instanceof ZipOutputStream zip) {
            zip.setLevel(member.level());
            zip.putNextEntry(entryFor(member, bytes));
        }
        if (bytes.size() < WORTH_A_THREAD) {
            bytes.getInputStream().transferTo(out);
        } else {
            compressing = ForkJoinPool.commonPool()
                    .submit(() -> bytes.getInputStream().transferTo(out));
        }
    }

    /** If the pool is busy, joining runs the task on this thread. */
    private void awaitCompression() {
        if (compressing != null) {
            compressing.join();
            compressing = null;
        }
    }

    private static ZipEntry entryFor(Archive.Member member, Bytes bytes) throws IOException {
        ZipEntry entry = new ZipEntry(member.name());
        entry.setTime(member.entry().getTime());
        if (member.level() == Deflater.NO_COMPRESSION) {
            // EPUB and OpenDocument require their first entry to be stored uncompressed.
            CRC32 checksum = new CRC32();
            StreamUtils.drain(new CheckedInputStream(bytes.getInputStream(), checksum));
            entry.setMethod(ZipEntry.STORED);
            entry.setSize(bytes.size());
            entry.setCrc(checksum.getValue());
        }
        return entry;
    }

    public Bytes finish() throws IOException {
        awaitCompression();
        out.close();
        return target.finish();
    }
}
