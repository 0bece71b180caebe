package io.github.xqrest.store.fulltext;

import io.github.xqrest.store.index.WriteLog;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SegmentReader;
import org.jspecify.annotations.Nullable;

/**
 * One state of a local index. It has exactly the revisions that the store had at one reading of the log of writes, apart from the
 * documents that it names as missing. Whoever has {@linkplain TextIndex#acquire acquired} it must release it.
 */
public final class IndexSnapshot {
    private final DirectoryReader reader;
    private final WriteLog log;
    private final long[] missing;
    private final Map<Path, Stamp> files = new HashMap<>();

    private record Stamp(long size, FileTime modified) {
        static Stamp of(Path file) throws IOException {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return new Stamp(attributes.size(), attributes.lastModifiedTime());
        }
    }

    /** @param earlier null, or the snapshot whose files have been found intact */
    IndexSnapshot(DirectoryReader reader, Path folder, WriteLog log, long[] missing, @Nullable IndexSnapshot earlier)
            throws IOException {
        this.reader = reader;
        this.log = log;
        this.missing = missing;
        for (LeafReaderContext segment : reader.leaves()) {
            for (String name :
                    ((SegmentReader) segment.reader()).getSegmentInfo().info.files()) {
                Path file = folder.resolve(name);
                Stamp known = earlier == null ? null : earlier.files.get(file);
                if (name.endsWith(".cfs")) {
                    files.put(file, known != null ? known : Stamp.of(file));
                }
            }
        }
    }

    DirectoryReader reader() {
        return reader;
    }

    /** Whether nobody has deleted or changed its files. */
    boolean isIntact() {
        try {
            for (Map.Entry<Path, Stamp> file : files.entrySet()) {
                if (!Stamp.of(file.getKey()).equals(file.getValue())) {
                    return false;
                }
            }
            return true;
        } catch (IOException deleted) {
            return false;
        }
    }

    /** Returns the ids of the documents that a transaction may see otherwise, in ascending order, or null if the log cannot tell. */
    public long @Nullable [] doubtful(@Nullable WriteLog seen) {
        long[] changed = seen == null ? null : seen.differenceFrom(log);
        return changed == null
                ? null
                : changed.length == 0
                        ? missing
                        : WriteLog.distinct(LongStream.concat(LongStream.of(changed), LongStream.of(missing)));
    }

    public Revisions revisions() {
        return new Revisions(reader);
    }

    public void release() {
        try {
            reader.decRef();
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
