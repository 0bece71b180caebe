package io.github.xqrest.store.fulltext;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.TextView;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.IndexStatus;
import io.github.xqrest.store.documents.IndexFeed;
import io.github.xqrest.store.index.WriteLog;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import net.sf.saxon.om.GroundedValue;
import org.apache.lucene.index.ConcurrentMergeScheduler;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.MergePolicy;
import org.apache.lucene.index.MultiBits;
import org.apache.lucene.index.MultiDocValues;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.TieredMergePolicy;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.store.AlreadyClosedException;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.store.NoLockFactory;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.util.FileSystemUtils;
import org.springframework.util.StringUtils;

/**
 * The Lucene index of one view, in the local folder. The background thread brings it up to date in steps, and publishes a snapshot after
 * each. Nothing here needs to survive a crash: whatever is found at the start is checked, and compared with the store.
 */
final class TextIndex {
    private static final Logger log = LoggerFactory.getLogger(TextIndex.class);
    private static final long BYTES_PER_STEP = 64 << 20;
    private static final long BYTES_PER_FETCH = 4 << 20;
    private static final int DOCUMENTS_PER_STEP = 8192;
    private static final int ENTRIES_PER_PAGE = 10_000;
    private static final Duration COMMIT_INTERVAL = Duration.ofSeconds(30);

    /** Lucene holds all postings of a document in memory. A larger document is scanned by each search instead. */
    private static final long LARGEST = Runtime.getRuntime().maxMemory() / 4;

    private final TextView view;
    private final Path folder;
    private final IndexFeed feed;
    private final JdbcTemplate jdbc;
    private final IndexWriter writer;
    private final Set<Long> leftOut = ConcurrentHashMap.newKeySet();
    private DirectoryReader reader;
    private @Nullable WriteLog position;
    private long[] pending = {};
    private long committedAt = System.nanoTime() - COMMIT_INTERVAL.toNanos();
    private int sinceCaughtUp;
    private volatile @Nullable IndexSnapshot snapshot;
    private volatile boolean damaged;
    private volatile boolean built;
    private volatile int percent;

    /**
     * Opens what the folder has, or else starts an empty index.
     *
     * @param afterMerge has a step run, which publishes the merged segments
     */
    static TextIndex open(TextView view, Path folder, IndexFeed feed, JdbcTemplate jdbc, Runnable afterMerge)
            throws IOException {
        try {
            return new TextIndex(view, folder, feed, jdbc, afterMerge);
        } catch (IOException | RuntimeException unusable) {
            log.info("The index of words in {} is built again: {}", folder, unusable.toString());
            FileSystemUtils.deleteRecursively(folder);
            return new TextIndex(view, folder, feed, jdbc, afterMerge);
        }
    }

    private TextIndex(TextView view, Path folder, IndexFeed feed, JdbcTemplate jdbc, Runnable afterMerge)
            throws IOException {
        this.view = view;
        this.folder = folder;
        this.feed = feed;
        this.jdbc = jdbc;
        TieredMergePolicy merging = new TieredMergePolicy().setSegmentsPerTier(5);
        // With one file for each segment, a search can afford to check that none has been changed.
        merging.setNoCFSRatio(1);
        IndexWriterConfig settings = new IndexWriterConfig(null)
                .setMergePolicy(merging)
                .setMergeScheduler(new Merging(afterMerge))
                .setCommitOnClose(false)
                .setRAMBufferSizeMB(Math.min(64, Runtime.getRuntime().maxMemory() / 16.0 / (1 << 20)));
        this.writer = new IndexWriter(new MMapDirectory(folder, NoLockFactory.INSTANCE), settings);
        DirectoryReader opened = null;
        try {
            opened = DirectoryReader.open(writer);
            for (LeafReaderContext segment : opened.leaves()) {
                segment.reader().checkIntegrity();
            }
        } catch (IOException | RuntimeException unusable) {
            IOUtils.closeWhileHandlingException(opened, writer);
            throw unusable;
        }
        this.reader = opened;
    }

    TextView view() {
        return view;
    }

    /** Returns null until the index has been compared with the store, and once it is damaged or closed. */
    @Nullable
    IndexSnapshot acquire() {
        for (IndexSnapshot current = snapshot; current != null && !damaged; current = snapshot) {
            if (current.reader().tryIncRef()) {
                if (current.isIntact()) {
                    return current;
                }
                damaged = true;
                current.release();
            }
        }
        return null;
    }

    boolean isDamaged() {
        return damaged;
    }

    /** The index counts as ready if it has caught up with the store, apart from the writes that came meanwhile. */
    IndexStatus status(String name) {
        return new IndexStatus(name, built && !damaged, built ? 100 : percent);
    }

    /**
     * Indexes some documents, and returns whether more are waiting. The log is read after the documents, so that any document which has
     * been read in a newer state than the log knows is named as missing.
     */
    boolean step(WriteLog latest, Platform platform) throws IOException {
        if (position != null && pending.length == 0 && position.state() == latest.state() && reader.isCurrent()) {
            position = latest;
            damaged |= snapshot != null && !requireNonNull(snapshot).isIntact();
            return damaged;
        }
        boolean isFirst = snapshot == null;
        advanceTo(latest);
        int indexed = isFirst ? 0 : indexSome(platform);
        boolean caughtUp = pending.length == 0;
        WriteLog after = WriteLog.read(jdbc);
        if (after == null || !follow(after)) {
            position = null;
            return true;
        }
        publish(after);
        built = caughtUp;
        sinceCaughtUp += indexed;
        boolean wasBulk = caughtUp && sinceCaughtUp >= Math.max(Sql.MAX_ARRAY_SIZE, reader.numDocs() / 2);
        if (wasBulk || (indexed == 0 && !isFirst) || System.nanoTime() - committedAt > COMMIT_INTERVAL.toNanos()) {
            commit();
        }
        if (wasBulk) {
            // A search looks each word up in every segment.
            writer.forceMerge(1, false);
        }
        sinceCaughtUp = caughtUp ? 0 : sinceCaughtUp;
        return pending.length > 0;
    }

    private void advanceTo(WriteLog latest) throws IOException {
        if (!follow(latest)) {
            pending = differenceFromStore();
            position = latest;
            leftOut.clear();
        }
    }

    /** Notes the writes up to a reading of the log. Returns false if the log no longer has them all. */
    private boolean follow(WriteLog next) {
        long[] changed = position == null ? null : next.differenceFrom(position);
        if (changed != null) {
            pending = changed.length == 0
                    ? pending
                    : WriteLog.distinct(LongStream.concat(LongStream.of(pending), LongStream.of(changed)));
            position = next;
        }
        return changed != null;
    }

    /** Returns the ids of the documents that only the index or only the store has, or of which they have different revisions. */
    private long[] differenceFromStore() throws IOException {
        LongStream.Builder different = LongStream.builder();
        try (DirectoryReader current = DirectoryReader.open(writer)) {
            FixedBitSet confirmed = new FixedBitSet(current.maxDoc());
            Revisions revisions = new Revisions(current);
            List<Entry> page = feed.entries(Sql.TRUE, ENTRIES_PER_PAGE);
            for (;
                    !page.isEmpty();
                    page = feed.entries(
                            Sql.of("d.id > ?", page.get(page.size() - 1).id()), ENTRIES_PER_PAGE)) {
                for (Entry entry : page) {
                    int document = revisions.find(entry.revision());
                    if (document >= 0) {
                        confirmed.set(document);
                    } else if (view.covers(entry.uri())) {
                        different.add(entry.id());
                    }
                }
            }
            NumericDocValues ids = MultiDocValues.getNumericValues(current, IndexLayout.ID);
            Bits live = MultiBits.getLiveDocs(current);
            while (ids != null && ids.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
                if (!confirmed.get(ids.docID()) && (live == null || live.get(ids.docID()))) {
                    different.add(ids.longValue());
                }
            }
        }
        return WriteLog.distinct(different.build());
    }

    private int indexSome(Platform platform) throws IOException {
        IndexLayout layout = new IndexLayout(view);
        int done = 0;
        for (long bytes = 0; done < Math.min(pending.length, DOCUMENTS_PER_STEP) && bytes < BYTES_PER_STEP; ) {
            List<Long> ids = Arrays.stream(pending, done, Math.min(pending.length, done + Sql.MAX_ARRAY_SIZE))
                    .boxed()
                    .toList();
            List<Entry> batch = new ArrayList<>();
            long last = ids.get(ids.size() - 1);
            long fetched = 0;
            for (Entry entry : feed.entries(Sql.isAmong("d.id", ids), ids.size())) {
                if (fetched > BYTES_PER_FETCH) {
                    last = entry.id() - 1;
                    break;
                }
                if (view.covers(entry.uri())) {
                    batch.add(entry);
                    fetched += entry.kind() == Content.Kind.BINARY ? 0 : entry.size();
                }
            }
            for (; done < pending.length && pending[done] <= last; done++) {
                writer.deleteDocuments(IndexLayout.idOf(pending[done]));
                leftOut.remove(pending[done]);
            }
            batch.removeIf(entry -> entry.kind() != Content.Kind.BINARY
                    && entry.size() > LARGEST
                    && leaveOut(entry, "It is larger than a quarter of the heap."));
            List<Runnable> additions = new ArrayList<>();
            feed.read(batch, (entry, value) -> additions.add(() -> add(entry, value, layout)), platform);
            (fetched > BYTES_PER_FETCH || batch.size() == Sql.MAX_ARRAY_SIZE
                            ? additions.parallelStream()
                            : additions.stream())
                    .forEach(Runnable::run);
            bytes += fetched;
        }
        pending = Arrays.copyOfRange(pending, done, pending.length);
        return done;
    }

    private void add(Entry entry, Supplier<GroundedValue> value, IndexLayout layout) {
        try {
            writer.addDocument(layout.fieldsOf(entry, value.get()));
        } catch (QueryException | IllegalArgumentException unreadable) {
            leaveOut(entry, String.valueOf(unreadable.getMessage()));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private boolean leaveOut(Entry entry, String reason) {
        log.warn(
                "The index of words leaves out {}, so each search reads it. {}",
                Values.oneLine(entry.uri()),
                Values.oneLine(StringUtils.truncate(reason)));
        return leftOut.add(entry.id());
    }

    private void publish(WriteLog reached) throws IOException {
        DirectoryReader old = reader;
        DirectoryReader fresh = requireNonNullElse(DirectoryReader.openIfChanged(old, writer), old);
        reader = fresh;
        long[] missing = leftOut.isEmpty()
                ? pending
                : WriteLog.distinct(LongStream.concat(
                        LongStream.of(pending), leftOut.stream().mapToLong(id -> id)));
        try {
            snapshot = new IndexSnapshot(fresh, folder, reached, missing, snapshot);
        } finally {
            if (fresh != old) {
                old.decRef();
            }
        }
        percent = (int) (100L * fresh.numDocs() / Math.max(1, fresh.numDocs() + pending.length));
    }

    private void commit() throws IOException {
        writer.commit();
        committedAt = System.nanoTime();
    }

    /** @param keep whether to leave the index for the next start */
    void close(boolean keep) {
        snapshot = null;
        try {
            try (writer) {
                reader.decRef();
                if (keep && !damaged) {
                    commit();
                }
            } finally {
                if (!keep || damaged) {
                    FileSystemUtils.deleteRecursively(folder);
                }
            }
        } catch (IOException | AlreadyClosedException failure) {
            log.debug("The index of words in {} could not be closed", folder, failure);
        }
    }

    /** Merges in one background thread. */
    private static final class Merging extends ConcurrentMergeScheduler {
        private final Runnable afterMerge;

        Merging(Runnable afterMerge) {
            this.afterMerge = afterMerge;
            setMaxMergesAndThreads(2, 1);
            disableAutoIOThrottle();
        }

        @Override
        protected void doMerge(MergeSource source, MergePolicy.OneMerge merge) throws IOException {
            try {
                super.doMerge(source, merge);
            } finally {
                afterMerge.run();
            }
        }

        /** The writer has closed itself, so the next step fails too, and reports it. */
        @Override
        protected void handleMergeException(Throwable failure) {
            log.debug("Segments of the index of words could not be merged", failure);
        }
    }
}
