package io.github.xqrest.functions;

import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.FileBinary;
import io.github.xqrest.engine.Spool;
import io.github.xqrest.engine.limits.Watchdog;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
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
 * another thread compresses a batch of members while the caller makes the next.
 */
public final class ArchiveWriter {

    private static final int BATCH_BYTES = 2 << 20;

    private final Spool target = new Spool();
    private final DeflaterOutputStream out;
    private final List<Pending> batch = new ArrayList<>();
    private long batchBytes;
    private @Nullable ForkJoinTask<Optional<IOException>> compressing;

    private record Pending(Archive.Member member, Bytes bytes) {}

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
        batch.add(new Pending(member, bytes));
        batchBytes += bytes.size();
        if (!bytes.isInMemory()) {
            // The query may close the file once this call has returned.
            compress(takeBatch());
        } else if (batchBytes >= BATCH_BYTES) {
            List<Pending> full = takeBatch();
            compressing = ForkJoinPool.commonPool().submit(() -> {
                try {
                    compress(full);
                    return Optional.empty();
                } catch (IOException failure) {
                    return Optional.of(failure);
                }
            });
        }
    }

    /** Waits for the batch before. If the pool is busy, joining runs that on this thread. */
    private List<Pending> takeBatch() throws IOException {
        IOException failure = compressing == null ? null : compressing.join().orElse(null);
        if (failure != null) {
            throw failure;
        }
        List<Pending> taken = List.copyOf(batch);
        batch.clear();
        batchBytes = 0;
        return taken;
    }

    private void compress(List<Pending> members) throws IOException {
        for (Pending pending : members) {
            if (out instanceof ZipOutputStream zip) {
                zip.setLevel(pending.member.level());
                zip.putNextEntry(entryFor(pending.member, pending.bytes));
            }
            pending.bytes.getInputStream().transferTo(out);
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
        compress(takeBatch());
        out.close();
        return target.finish();
    }
}
