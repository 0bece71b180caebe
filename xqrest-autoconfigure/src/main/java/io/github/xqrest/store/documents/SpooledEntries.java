package io.github.xqrest.store.documents;

import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.RandomAccess;

/** A list of entries whose memory does not grow with it: the first are kept as they are, and the others in blocks in a file. */
final class SpooledEntries extends AbstractList<Entry> implements RandomAccess {
    /** An entry takes about 250 bytes, so these take a 64th of the heap. */
    private static final int IN_MEMORY =
            (int) Math.min(1 << 20, Runtime.getRuntime().maxMemory() / 64 / 250);

    private static final int BLOCK = 1024;

    private final SpillFile file;
    private final List<Entry> first = new ArrayList<>();
    private final List<Bytes> blocks = new ArrayList<>(0);
    private final List<Entry> last = new ArrayList<>(0);
    private List<Entry> loaded = List.of();
    private int loadedBlock = -1;

    SpooledEntries(SpillFile file) {
        this.file = file;
    }

    void append(Entry entry) {
        Watchdog.unwindIfStopped(size());
        (first.size() < IN_MEMORY ? first : last).add(entry);
        if (last.size() == BLOCK) {
            blocks.add(file.spill(Bytes.of(encoded(last))));
            last.clear();
        }
    }

    @Override
    public int size() {
        return first.size() + blocks.size() * BLOCK + last.size();
    }

    @Override
    public Entry get(int index) {
        if (index < first.size()) {
            return first.get(index);
        }
        int block = (index - first.size()) / BLOCK;
        if (block >= blocks.size()) {
            return last.get(index - first.size() - blocks.size() * BLOCK);
        }
        if (block != loadedBlock) {
            Watchdog.unwindIfStopped();
            loaded = decoded(blocks.get(block).toArray());
            loadedBlock = block;
        }
        return loaded.get((index - first.size()) % BLOCK);
    }

    private static byte[] encoded(List<Entry> entries) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            for (Entry entry : entries) {
                out.writeLong(entry.id());
                out.writeUTF(entry.uri());
                out.writeUTF(entry.revision());
                out.writeUTF(entry.kind().name());
                out.writeUTF(entry.mediaType());
                out.writeLong(entry.size());
                out.writeDouble(entry.score());
            }
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
        return bytes.toByteArray();
    }

    private static List<Entry> decoded(byte[] bytes) {
        List<Entry> entries = new ArrayList<>(BLOCK);
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
            while (entries.size() < BLOCK) {
                entries.add(new Entry(
                        in.readLong(),
                        in.readUTF(),
                        in.readUTF(),
                        Content.Kind.valueOf(in.readUTF()),
                        in.readUTF(),
                        in.readLong(),
                        in.readDouble()));
            }
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
        return entries;
    }
}
