package io.github.xqrest.store.documents;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.StoredDocument;
import io.github.xqrest.store.sql.Sql;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/** A fixed list of documents, as of one position in the write set. Fetches a window at a time, and parses each on demand. */
public final class DocumentCursor {
    private static final int BLOCK = Sql.MAX_ARRAY_SIZE;
    private static final int BLOCKS_KEPT = 80;
    private static final int FIRST_WINDOW = 32;

    private final DocumentReader documents;
    private final Query scope;
    private final int asOf;
    private final long[] ids;
    private final @Nullable List<Entry> entries;
    private final Map<Integer, List<Entry>> blocks = new HashMap<>(0);
    private final Map<Long, StoredDocument> unparsed = new HashMap<>(0);
    private final boolean scanned;
    private int window = FIRST_WINDOW;
    private int fetchedAt;

    /** @param scanned whether these are all the documents of a place, which nothing has narrowed */
    public DocumentCursor(
            DocumentReader documents,
            Query scope,
            int asOf,
            long[] ids,
            @Nullable List<Entry> entries,
            boolean scanned) {
        this.documents = documents;
        this.scope = scope;
        this.asOf = asOf;
        this.ids = ids;
        this.entries = entries;
        this.scanned = scanned;
    }

    public static DocumentCursor of(
            DocumentReader documents, Query scope, int asOf, List<Entry> entries, boolean scanned) {
        return new DocumentCursor(
                documents, scope, asOf, entries.stream().mapToLong(Entry::id).toArray(), entries, scanned);
    }

    public int size() {
        return ids.length;
    }

    public LongStream ids() {
        return LongStream.of(ids);
    }

    /** Returns the documents at the positions. */
    public DocumentCursor at(IntStream positions) {
        int[] chosen = positions.toArray();
        long[] chosenIds = IntStream.of(chosen).mapToLong(at -> ids[at]).toArray();
        List<Entry> known = entries == null
                ? null
                : IntStream.of(chosen).mapToObj(entries::get).toList();
        return new DocumentCursor(documents, scope, asOf, chosenIds, known, false);
    }

    public DocumentCursor byId() {
        return at(IntStream.range(0, size())
                .boxed()
                .sorted(Comparator.comparingLong(at -> ids[at]))
                .mapToInt(at -> at));
    }

    /** @param ascending whether this cursor is known to be in the order of its ids */
    public DocumentCursor among(Set<Long> wanted, boolean ascending) {
        return at(
                ascending
                        ? wanted.stream()
                                .mapToInt(id -> Arrays.binarySearch(ids, id))
                                .filter(at -> at >= 0)
                                .sorted()
                        : IntStream.range(0, size()).filter(at -> wanted.contains(ids[at])));
    }

    public Entry entry(int index) {
        return blockOf(index).get(index % BLOCK);
    }

    private List<Entry> blockOf(int index) {
        int from = index / BLOCK * BLOCK;
        int to = Math.min(size(), from + BLOCK);
        if (entries != null) {
            return entries.subList(from, to);
        }
        if (blocks.size() >= BLOCKS_KEPT && !blocks.containsKey(from)) {
            blocks.clear();
        }
        return blocks.computeIfAbsent(
                from,
                key -> documents.entries(Arrays.stream(ids, from, to).boxed().toList(), scope, asOf));
    }

    public GroundedValue value(int index) {
        Entry entry = entry(index);
        GroundedValue known = documents.trees().known(entry);
        if (known != null) {
            return known;
        }
        if (scanned) {
            documents.countScanned();
        }
        if (entry.size() > ContentRows.BYTES_AT_ONCE) {
            return documents.trees().get(entry);
        }
        if (!unparsed.containsKey(entry.id())) {
            fetchFrom(index);
        }
        return documents.trees().parse(requireNonNull(unparsed.remove(entry.id())));
    }

    private void fetchFrom(int index) {
        Watchdog.unwindIfStopped();
        List<Entry> block = blockOf(index);
        Entry first = block.get(index % BLOCK);
        List<Entry> wanted = new ArrayList<>(List.of(first));
        long bytes = first.size();
        int direction = index < fetchedAt ? -1 : 1;
        fetchedAt = index;
        for (int at = index % BLOCK + direction;
                at >= 0 && at < block.size() && Math.abs(at - index % BLOCK) < window;
                at += direction) {
            Entry entry = block.get(at);
            if (documents.trees().needsFetching(entry)) {
                bytes += entry.size();
                if (bytes > ContentRows.BYTES_AT_ONCE) {
                    break;
                }
                wanted.add(entry);
            }
        }
        window = BLOCK;
        unparsed.clear();
        documents
                .trees()
                .fetch(wanted)
                .forEach(stored -> unparsed.put(stored.entry().id(), stored));
    }
}
