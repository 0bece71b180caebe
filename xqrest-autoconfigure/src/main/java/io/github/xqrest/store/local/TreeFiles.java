package io.github.xqrest.store.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Policy;
import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.paged.NodeTable;
import io.github.xqrest.engine.xml.XmlParser;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The node tables of large stored documents, as files in the {@link LocalFolder}: one for each document, named by its id and revision. A
 * file ends with a checksum of its table and its revision, which is checked whenever the file is opened. So nothing has to be flushed, and a
 * file that a crash has left incomplete is merely missing. No method fails for the sake of a file.
 */
public final class TreeFiles {

    private static final Logger log = LoggerFactory.getLogger(TreeFiles.class);

    private static final String SUBFOLDER = "trees";
    private static final String EXTENSION = ".nodes" + NodeTable.LAYOUT;
    private static final Pattern NAME = Pattern.compile("(\\d{1,18})\\.([\\w-]+)" + Pattern.quote(EXTENSION));

    /** Sizes are counted in blocks, because a weight is an int. */
    private static final int BLOCK = 4096;

    private final LocalFolder folder;
    private final long maxBytes;
    private final Cache<Long, Kept> byId;
    private volatile boolean listed;

    /** @param release lets go of the file's mapping, which would keep its room on the disk */
    private record Kept(Path file, String revision, long size, AtomicReference<Runnable> release) {
        Kept(Path file, String revision, long size) {
            this(file, revision, size, new AtomicReference<>(() -> {}));
        }

        void drop() {
            delete(file);
            requireNonNull(release.get()).run();
        }
    }

    /** A table that is mapped from a file. */
    public record Copy(NodeTable table, Path file, Stamp stamp) {}

    /** What tells that a file has been replaced or written to. */
    public record Stamp(
            long size, FileTime modified, @Nullable Object key) {

        static Stamp of(Path file) throws IOException {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return new Stamp(attributes.size(), attributes.lastModifiedTime(), attributes.fileKey());
        }
    }

    /** @param maxBytes the most that the files may take. They also take at most half of the room that the disk has for them. */
    public TreeFiles(LocalFolder folder, long maxBytes) {
        this.folder = folder;
        this.maxBytes = maxBytes;
        this.byId = Caffeine.newBuilder()
                .maximumWeight(maxBytes / BLOCK)
                .<Long, Kept>weigher((id, kept) -> (int) (kept.size / BLOCK) + 1)
                .evictionListener((id, kept, cause) -> requireNonNull(kept).drop())
                .executor(Runnable::run)
                .build();
    }

    /** Tells whether a document is large enough to have a file. */
    public static boolean covers(Entry entry) {
        return entry.kind() == Content.Kind.XML && entry.size() >= XmlParser.LARGE;
    }

    /** Tells whether there should be a file of this revision. */
    public boolean has(Entry entry) {
        return find(entry) != null;
    }

    /** Has an action run when the file of this revision is dropped. Returns false if that has happened already. */
    public boolean whenDropped(Entry entry, Runnable action) {
        Kept kept = find(entry);
        if (kept != null) {
            kept.release.set(action);
        }
        return kept != null;
    }

    private @Nullable Kept find(Entry entry) {
        Kept kept = covers(entry) && list() ? byId.getIfPresent(entry.id()) : null;
        return kept != null && kept.revision.equals(entry.revision()) ? kept : null;
    }

    /** Takes over the files of an earlier run, once. Returns false if the folder cannot be used. */
    private boolean list() {
        if (!listed && maxBytes > 0) {
            try {
                takeOverFiles();
            } catch (IOException failure) {
                folder.warnOnce(failure);
            }
        }
        return listed;
    }

    private synchronized void takeOverFiles() throws IOException {
        if (listed) {
            return;
        }
        Path trees = folder.subfolder(SUBFOLDER);
        long taken = 0;
        try (DirectoryStream<Path> files = Files.newDirectoryStream(trees)) {
            for (Path file : files) {
                Matcher name = NAME.matcher(file.getFileName().toString());
                if (name.matches()) {
                    Kept kept = new Kept(file, name.group(2), Files.size(file));
                    taken += kept.size;
                    put(Long.parseLong(name.group(1)), kept);
                } else {
                    delete(file);
                }
            }
        } catch (DirectoryIteratorException failure) {
            throw failure.getCause();
        }
        room().setMaximum(Math.min(maxBytes, (taken + Files.getFileStore(trees).getUsableSpace()) / 2) / BLOCK);
        listed = true;
    }

    private Policy.Eviction<Long, Kept> room() {
        return byId.policy().eviction().orElseThrow();
    }

    private void put(long id, Kept kept) {
        Kept replaced = byId.asMap().put(id, kept);
        if (replaced != null && !replaced.file.equals(kept.file)) {
            replaced.drop();
        }
    }

    /** Returns null if there is no sound file of this revision. */
    public @Nullable Copy open(Entry entry) {
        Kept kept = find(entry);
        try {
            return kept == null ? null : map(kept.file, entry);
        } catch (IOException unusable) {
            log.debug("The local copy of {} is made again: {}", Values.oneLine(entry.uri()), unusable.toString());
            if (byId.asMap().remove(entry.id(), kept)) {
                requireNonNull(kept).drop();
            }
            return null;
        }
    }

    private static Copy map(Path file, Entry entry) throws IOException {
        Stamp stamp = Stamp.of(file);
        try (FileChannel channel = FileChannel.open(file)) {
            ByteBuffer whole = Bytes.of(channel, 0, channel.size()).toBuffer();
            int length = whole.capacity() - Integer.BYTES;
            if (length < 0 || whole.getInt(length) != checksum(List.of(whole.slice(0, length)), entry)) {
                throw new IOException("The checksum differs.");
            }
            return new Copy(NodeTable.of(whole), file, stamp);
        }
    }

    private static int checksum(List<ByteBuffer> parts, Entry entry) {
        CRC32C checksum = new CRC32C();
        checksum.update((entry.revision() + " " + entry.size() + " " + entry.uri()).getBytes(UTF_8));
        parts.forEach(part -> checksum.update(part.duplicate()));
        return (int) checksum.getValue();
    }

    /** Tells whether a copy's file is as it was when it was opened. A mapping would show what is written to the file. */
    public boolean isIntact(Copy copy, Entry entry) {
        try {
            return has(entry) && Stamp.of(copy.file).equals(copy.stamp);
        } catch (IOException gone) {
            return false;
        }
    }

    /** Writes a table, in place of any other revision's. Returns null if there is no room for it. */
    public @Nullable Copy save(Entry entry, NodeTable table) {
        List<ByteBuffer> parts = new ArrayList<>(table.toBuffers());
        parts.add(ByteBuffer.allocate(Integer.BYTES).putInt(0, checksum(parts, entry)));
        long size = parts.stream().mapToLong(ByteBuffer::remaining).sum();
        String name = entry.id() + "." + entry.revision() + EXTENSION;
        if (!list() || size > Integer.MAX_VALUE || !NAME.matcher(name).matches()) {
            return null;
        }
        Path partial = null;
        try {
            if (size / BLOCK >= room().getMaximum()) {
                throw new IOException("The document needs more room than xqrest.store.local-size or the disk allows");
            }
            Path file = folder.subfolder(SUBFOLDER).resolve(name);
            partial = Files.createTempFile(file.getParent(), "", ".part");
            write(parts, partial);
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
            partial = file;
            Copy copy = map(file, entry);
            put(entry.id(), new Kept(file, entry.revision(), size));
            partial = null;
            return copy;
        } catch (IOException failure) {
            folder.warnOnce(failure);
            return null;
        } finally {
            if (partial != null) {
                delete(partial);
            }
        }
    }

    private static void write(List<ByteBuffer> parts, Path file) throws IOException {
        try (FileChannel out = FileChannel.open(file, StandardOpenOption.WRITE)) {
            for (ByteBuffer part : parts) {
                while (part.hasRemaining()) {
                    out.write(part);
                }
            }
        }
    }

    /** Deletes the file of a document, whatever its revision. */
    public void remove(long id) {
        Kept removed = list() ? byId.asMap().remove(id) : null;
        if (removed != null) {
            removed.drop();
        }
    }

    /** Windows cannot delete a file that is mapped. The next start takes such a file over, and it is then dropped when room is short. */
    private static void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException failure) {
            log.debug("A local copy could not be deleted", failure);
        }
    }
}
