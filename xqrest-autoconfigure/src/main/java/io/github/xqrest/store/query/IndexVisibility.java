package io.github.xqrest.store.query;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.fulltext.TextSettings;
import io.github.xqrest.fulltext.TextView;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.documents.DocumentCursor;
import io.github.xqrest.store.documents.DocumentReader;
import io.github.xqrest.store.documents.Entries;
import io.github.xqrest.store.fulltext.IndexSnapshot;
import io.github.xqrest.store.fulltext.Revisions;
import io.github.xqrest.store.fulltext.TextIndexes;
import io.github.xqrest.store.index.Index;
import io.github.xqrest.store.index.TransactionIndexes;
import io.github.xqrest.store.index.WriteLog;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.sql.Sql;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/**
 * Tells one transaction what it may take from the local indexes of words. Lucene joins no transaction, so an index may lack revisions that
 * the transaction sees, and have others that it does not. The log of writes, which the transaction reads like any table, names both.
 */
public final class IndexVisibility {
    /** Beyond this many doubtful documents, it is as fast to list the whole place. */
    private static final int MOST_LOOKED_UP = 2048;

    private final StoreTransaction transaction;
    private final DocumentReader documents;
    private final TransactionIndexes catalog;
    private final TextIndexes indexes;
    private final Map<String, Optional<IndexSnapshot>> held = new HashMap<>(0);
    private boolean ended;

    /**
     * The documents at a place, in two parts.
     *
     * @param trusted tells for the id of a document in the index whether the transaction sees that revision. The document may lie elsewhere
     * @param unindexed the other documents at the place, which have to be scanned
     */
    record Split(LongPredicate trusted, List<Entry> unindexed) {}

    public IndexVisibility(
            StoreTransaction transaction, DocumentReader documents, TransactionIndexes catalog, TextIndexes indexes) {
        this.transaction = transaction;
        this.documents = documents;
        this.catalog = catalog;
        this.indexes = indexes;
    }

    TextSettings settings() {
        return indexes.settings();
    }

    /** Returns the same snapshot for the rest of the transaction, or null if the view has no index. */
    @Nullable
    IndexSnapshot snapshotOf(TextView view) {
        return ended
                ? null
                : held.computeIfAbsent(view.id(), id -> {
                            catalog.request(List.of(Index.WORDS));
                            IndexSnapshot snapshot = indexes.acquire(view);
                            indexes.afterSearch(null, snapshot == null);
                            return Optional.ofNullable(snapshot);
                        })
                        .orElse(null);
    }

    boolean hasEnded() {
        return ended;
    }

    /** Must be called within a read of the place. */
    Split split(TextView view, Query place) {
        IndexSnapshot snapshot = snapshotOf(view);
        if (snapshot == null) {
            return new Split(id -> false, covered(entries(place, Sql.TRUE), view));
        }
        WriteLog log = WriteLog.read(transaction.lookups());
        long[] doubtful = snapshot.doubtful(log);
        indexes.afterSearch(log, doubtful == null || doubtful.length > 0);
        if (doubtful != null && doubtful.length == 0) {
            return new Split(id -> true, List.of());
        }
        boolean few = doubtful != null && doubtful.length <= MOST_LOOKED_UP;
        Revisions revisions = snapshot.revisions();
        LongStream.Builder confirmed = LongStream.builder();
        List<Entry> unindexed = new ArrayList<>();
        for (Entry entry :
                entries(place, few ? transaction.platform().isAmong("d.id", requireNonNull(doubtful)) : Sql.TRUE)) {
            if (revisions.has(entry.revision())) {
                confirmed.add(entry.id());
            } else if (view.covers(entry.uri())) {
                unindexed.add(entry);
            }
        }
        long[] current = confirmed.build().toArray();
        long[] outdated = few ? doubtful : null;
        return new Split(
                id -> Arrays.binarySearch(current, id) >= 0
                        || (outdated != null && Arrays.binarySearch(outdated, id) < 0),
                unindexed);
    }

    private static List<Entry> covered(List<Entry> entries, TextView view) {
        return view instanceof TextSettings
                ? entries
                : entries.stream().filter(entry -> view.covers(entry.uri())).toList();
    }

    /** Returns the entries by id. */
    private List<Entry> entries(Query place, Sql condition) {
        return documents.spool(Sql.of(
                "SELECT " + Entries.COLUMNS + ", 0 FROM xqrest_document d WHERE ? AND ? ORDER BY d.id",
                condition,
                new SqlConditions(transaction.platform()).of(place)));
    }

    /** Returns a test for whether a document of the index is at a place. Must be called within a read of the place. */
    Predicate<Entry> isAt(Query place) {
        Map<String, long[]> members = new HashMap<>(0);
        return entry -> entry.isAt(
                place,
                collection -> Arrays.binarySearch(
                                members.computeIfAbsent(
                                        collection,
                                        name -> Sql.of(
                                                        "SELECT document_id FROM xqrest_collection WHERE name = ? ORDER BY document_id",
                                                        name)
                                                .numbers(transaction.jdbc())),
                                entry.id())
                        >= 0);
    }

    /** Hands over the parsed documents. A binary document has no text. */
    void scan(List<Entry> entries, Query place, BiConsumer<Entry, GroundedValue> action) {
        DocumentCursor all =
                DocumentCursor.of(documents, place, documents.writeSet().position(), entries, true);
        for (int at = 0; at < entries.size(); at++) {
            Watchdog.unwindIfStopped();
            Entry entry = entries.get(at);
            action.accept(entry, entry.kind() == Content.Kind.BINARY ? Values.EMPTY : all.value(at));
        }
    }

    /** Releases the snapshots. */
    public void end() {
        ended = true;
        held.values().forEach(snapshot -> snapshot.ifPresent(IndexSnapshot::release));
        held.clear();
    }
}
