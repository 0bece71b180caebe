package io.github.xqrest.store.fulltext;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.TextSettings;
import io.github.xqrest.fulltext.TextView;
import io.github.xqrest.fulltext.exist.IndexConfiguration;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.IndexStatus;
import io.github.xqrest.store.documents.IndexFeed;
import io.github.xqrest.store.index.WriteLog;
import io.github.xqrest.store.isolation.MaintenanceTransactions;
import io.github.xqrest.store.local.LocalFolder;
import io.github.xqrest.store.sql.BackgroundMaintenance;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.apache.lucene.store.AlreadyClosedException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.util.DigestUtils;
import org.springframework.util.FileSystemUtils;

/**
 * The instance's indexes of words: one of the whole store, and one for each of eXist's configurations that the store has. This class runs
 * their steps as a background job, and keeps the log of writes short.
 */
public final class TextIndexes {
    private static final Logger log = LoggerFactory.getLogger(TextIndexes.class);
    private static final String FOLDER = "words";
    private static final int MOST_CONFIGURATIONS = 32;

    /** Fewer writes are not worth a new snapshot until a search needs them. */
    private static final int WRITES_PER_WAKE = 64;

    private static final int BYTES_PER_WAKE = 1 << 20;
    private static final Duration WAIT_FOR_OPENING = Duration.ofSeconds(3);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofMinutes(1);

    private final TextSettings settings;
    private final LocalFolder local;
    private final IndexFeed feed;
    private final JdbcTemplate jdbc;
    private final BackgroundMaintenance maintenance;
    private final WriteLogTrimmer trimmer;
    private final Map<String, TextIndex> indexes = new ConcurrentHashMap<>();
    private final Map<String, Optional<TextView>> configurations = new HashMap<>();
    private final AtomicLong writes = new AtomicLong();
    private final CountDownLatch opened = new CountDownLatch(1);
    private volatile boolean wanted;
    private volatile boolean unusable;
    private long failedAt;
    private boolean closed;

    public TextIndexes(
            TextSettings settings,
            LocalFolder local,
            IndexFeed feed,
            JdbcTemplate jdbc,
            BackgroundMaintenance maintenance,
            MaintenanceTransactions steps) {
        this.settings = settings;
        this.local = local;
        this.feed = feed;
        this.jdbc = jdbc;
        this.maintenance = maintenance;
        this.trimmer = new WriteLogTrimmer(jdbc, steps);
        maintenance.add(this::step);
    }

    public TextSettings settings() {
        return settings;
    }

    /** Has the indexes built, and kept up to date from now on. */
    public void want() {
        if (!wanted) {
            wanted = true;
            maintenance.wake();
        }
    }

    /** Returns null if the view has no usable index. Just after the start, it waits a moment for the index that the folder may have. */
    public @Nullable IndexSnapshot acquire(TextView view) {
        try {
            if (wanted && !opened.await(WAIT_FOR_OPENING.toMillis(), TimeUnit.MILLISECONDS)) {
                opened.countDown();
            }
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
        }
        TextIndex index = indexes.get(view.id());
        return index == null ? null : index.acquire();
    }

    /**
     * Has the background catch up if a search has met reason for it.
     *
     * @param seen the log as the search has read it
     */
    public void afterSearch(@Nullable WriteLog seen, boolean indexWasBehind) {
        if (indexWasBehind || (seen != null && trimmer.isDue(seen))) {
            maintenance.wake();
        }
    }

    public void afterWrites(long documents, long bytes) {
        if (writes.addAndGet(documents + bytes * WRITES_PER_WAKE / BYTES_PER_WAKE) >= WRITES_PER_WAKE) {
            maintenance.wake();
        }
    }

    /** Returns the state of this instance's indexes. Without a usable folder there is nothing to wait for, and the list is empty. */
    public List<IndexStatus> status() {
        if (unusable) {
            return List.of();
        }
        List<IndexStatus> all = new ArrayList<>(Values.each(
                indexes.values(),
                index -> index.status(
                        index.view() instanceof IndexConfiguration configured
                                ? FOLDER + " of " + configured.folder()
                                : FOLDER)));
        return all.isEmpty() && wanted ? List.of(new IndexStatus(FOLDER, false, 0)) : all;
    }

    private synchronized boolean step(Platform platform) {
        if (closed || (!wanted && writes.get() < WRITES_PER_WAKE)) {
            return false;
        }
        writes.set(0);
        try {
            WriteLog latest = WriteLog.read(jdbc);
            if (latest == null) {
                closeAllBut(Set.of());
                return false;
            }
            boolean paused = unusable && System.nanoTime() - failedAt < PAUSE_AFTER_FAILURE.toNanos();
            boolean more = wanted && !paused && stepAll(latest, platform);
            boolean trimming = trimmer.step(latest, platform);
            writes.addAndGet(trimming ? WRITES_PER_WAKE : 0);
            return more || trimming;
        } finally {
            if (wanted) {
                opened.countDown();
            }
        }
    }

    private boolean stepAll(WriteLog latest, Platform platform) {
        Map<String, TextView> views = new LinkedHashMap<>(Map.of(settings.id(), settings));
        configuredViews(platform).forEach(view -> views.put(view.id(), view));
        closeAllBut(views.keySet());
        boolean more = false;
        for (TextView view : views.values()) {
            TextIndex index = indexes.get(view.id());
            try {
                index = index != null ? index : open(view, views.values());
                more |= index.step(latest, platform);
                unusable = false;
            } catch (IOException
                    | UncheckedIOException
                    | AlreadyClosedException
                    | InternalError
                    | OutOfMemoryError failure) {
                return recover(view, failure);
            }
        }
        return more;
    }

    /** An index that fails is built again at once, but only once a minute. */
    private boolean recover(TextView view, Throwable failure) {
        Optional.ofNullable(indexes.remove(view.id())).ifPresent(index -> index.close(false));
        unusable = failedAt != 0 && System.nanoTime() - failedAt < 2 * PAUSE_AFTER_FAILURE.toNanos();
        failedAt = System.nanoTime();
        if (unusable) {
            local.warnOnce(failure);
        }
        log.debug("The index of words has failed", failure);
        return !unusable;
    }

    private TextIndex open(TextView view, Collection<TextView> all) throws IOException {
        Path parent = local.subfolder(FOLDER);
        List<String> inUse = Values.each(all, TextIndexes::folderOf);
        try (Stream<Path> folders = Files.list(parent)) {
            for (Path outdated : folders.filter(
                            folder -> !inUse.contains(folder.getFileName().toString()))
                    .toList()) {
                FileSystemUtils.deleteRecursively(outdated);
            }
        }
        TextIndex index = TextIndex.open(view, parent.resolve(folderOf(view)), feed, jdbc, maintenance::wake);
        indexes.put(view.id(), index);
        return index;
    }

    private static String folderOf(TextView view) {
        return DigestUtils.md5DigestAsHex(
                (IndexLayout.VERSION + " " + Runtime.version().feature() + " " + view.id()).getBytes(UTF_8));
    }

    private void closeAllBut(Set<String> ids) {
        indexes.values().removeIf(index -> {
            boolean needless = index.isDamaged() || !ids.contains(index.view().id());
            if (needless) {
                index.close(false);
            }
            return needless;
        });
    }

    private List<TextView> configuredViews(Platform platform) {
        String folder = IndexConfiguration.FOLDER;
        List<Entry> files = feed.entries(
                Sql.of(
                        "d.uri >= ? AND d.uri < ? AND d.uri LIKE '%.xconf' AND d.kind = 'XML'",
                        folder, folder.replaceFirst("/$", "0")),
                Integer.MAX_VALUE);
        configurations.keySet().retainAll(Values.each(files, Entry::revision));
        for (Entry file : files) {
            if (!configurations.containsKey(file.revision())) {
                feed.read(
                        List.of(file),
                        (entry, value) -> configurations.put(entry.revision(), viewOf(entry, value)),
                        platform);
            }
        }
        return files.stream()
                .flatMap(file -> configurations.getOrDefault(file.revision(), Optional.empty()).stream())
                .limit(MOST_CONFIGURATIONS)
                .toList();
    }

    private Optional<TextView> viewOf(Entry file, Supplier<GroundedValue> document) {
        try {
            IndexConfiguration configuration =
                    new IndexConfiguration(file.uri(), (NodeInfo) document.get(), feed.parser());
            return configuration.fields().isEmpty() ? Optional.empty() : Optional.of(configuration);
        } catch (QueryException faulty) {
            log.warn("{}", Values.oneLine(faulty.description()));
            return Optional.empty();
        }
    }

    public synchronized void close() {
        closed = true;
        opened.countDown();
        indexes.values().forEach(index -> index.close(true));
        indexes.clear();
    }
}
