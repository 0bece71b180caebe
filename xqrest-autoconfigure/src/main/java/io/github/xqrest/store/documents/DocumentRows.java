package io.github.xqrest.store.documents;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.store.CheckedDocument;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.index.IndexWriter;
import io.github.xqrest.store.index.Indexes;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.sql.DatabaseSettings;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.sql.PreparedStatement;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.ArgumentPreparedStatementSetter;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.support.SqlBinaryValue;
import org.springframework.jdbc.support.GeneratedKeyHolder;
import org.springframework.jdbc.support.KeyHolder;
import org.springframework.util.CollectionUtils;

/** Writes and deletes the rows of documents, with their collections and indexes, under the locks that this needs. */
public final class DocumentRows {
    private static final byte[] ELSEWHERE = {};

    /** A driver copies an array, and reads a stream as it sends it. H2 keeps the room of a stream for five minutes. */
    private static final int STREAMED = 8 << 20;

    private static final int CHANGES_PER_PLAN = 128;

    private final StoreTransaction transaction;
    private final Indexes allIndexes;
    private final JdbcTemplate jdbc;
    private final Platform platform;
    private final ChangeListener listener;
    private @Nullable IndexWriter indexes;
    private long written;
    private long deleted;
    private long bytesWritten;

    /** Is told of each change, so that the versions of folders and collections can follow. */
    public interface ChangeListener {
        /** @param newRoot whether the document's root element has another name than before */
        void changed(WriteSet.Change change, boolean newRoot);
    }

    public DocumentRows(StoreTransaction transaction, Indexes allIndexes, ChangeListener listener) {
        this.transaction = transaction;
        this.allIndexes = allIndexes;
        this.jdbc = transaction.lookups();
        this.platform = transaction.platform();
        this.listener = listener;
    }

    /** Locks a document and the collections that it is in or is to join. Returns null if it does not exist. */
    WriteSet.@Nullable Version lock(String uri, Collection<String> newCollections) {
        transaction.lock(locks -> {
            locks.writeDocument(uri);
            newCollections.forEach(locks::writeCollection);
        });
        Set<String> collections = new HashSet<>(0);
        Sql select = Sql.of(
                "SELECT " + Entries.COLUMNS
                        + ", c.name FROM xqrest_document d LEFT JOIN xqrest_collection c ON c.document_id = d.id WHERE d.uri = ?",
                uri);
        Entry entry = CollectionUtils.firstElement(transaction.execute(() -> select.query(jdbc, (row, number) -> {
            Stream.ofNullable(row.getString(Entries.NEXT)).forEach(collections::add);
            return Entries.of(row, 0);
        })));
        if (entry == null) {
            return null;
        }
        DatabaseSettings.checkMatch(entry, entry.uri().equals(uri));
        transaction.lock(locks -> collections.forEach(locks::writeCollection));
        return new WriteSet.Version(entry, collections);
    }

    /** Locks up to {@link Sql#MAX_ARRAY_SIZE} documents that the transaction has found, and the collections that they are in. */
    List<WriteSet.Version> lock(List<Entry> entries) {
        transaction.lock(locks -> entries.forEach(entry -> locks.writeDocument(entry.uri())));
        Map<Long, Set<String>> collections = new HashMap<>();
        Sql select = Sql.of(
                "SELECT document_id, name FROM xqrest_collection WHERE ?",
                Sql.isAmong("document_id", Values.each(entries, Entry::id)));
        transaction.execute(() -> select.query(
                jdbc,
                (row, number) -> collections
                        .computeIfAbsent(row.getLong(1), id -> new HashSet<>())
                        .add(row.getString(2))));
        transaction.lock(locks -> collections.values().forEach(names -> names.forEach(locks::writeCollection)));
        return Values.each(
                entries, entry -> new WriteSet.Version(entry, collections.getOrDefault(entry.id(), Set.of())));
    }

    /** @param old null if the document is new */
    WriteSet.Change write(WriteSet.@Nullable Version old, CheckedDocument document) {
        Content content = document.content();
        Bytes bytes = content.forDatabase();
        String revision = Entries.newRevision();
        boolean small = bytes.size() < platform.smallContent();
        Object column =
                small ? ELSEWHERE : bytes.size() < STREAMED ? bytes.toArray() : new SqlBinaryValue(bytes, bytes.size());
        Object[] values = {content.kind().name(), content.mediaType(), revision, column, document.uri()};
        long id = old == null ? insert(values) : old.entry().id();
        if (old != null) {
            updateOrConflict(
                    Sql.of(
                            "? AND revision = ?",
                            Sql.of(
                                    "UPDATE xqrest_document SET kind = ?, media_type = ?, revision = ?, content = ? WHERE uri = ?",
                                    values),
                            old.entry().revision()),
                    1);
        }
        if (small) {
            jdbc.update(
                    old == null
                            ? "INSERT INTO xqrest_content VALUES (?, ?)"
                            : "MERGE INTO xqrest_content KEY (document_id) VALUES (?, ?)",
                    id,
                    bytes.toArray());
        } else if (old != null && platform.smallContent() > 0) {
            jdbc.update("DELETE FROM xqrest_content WHERE document_id = ?", id);
        }
        indexes().log(List.of(id), jdbc);
        bytesWritten += bytes.size();
        boolean newRoot = indexes().write(id, document.value(), old == null, jdbc);
        Set<String> before = old == null ? Set.of() : old.collections();
        Set<String> collections = writeCollections(id, before, requireNonNullElse(document.collections(), before));
        Entry entry = new Entry(
                id, document.uri(), revision, content.kind(), content.mediaType(), small ? 0 : bytes.size(), 0);
        return noted(new WriteSet.Change(old, new WriteSet.Version(entry, collections)), newRoot);
    }

    private IndexWriter indexes() {
        indexes = requireNonNullElseGet(indexes, allIndexes::writer);
        return indexes;
    }

    /** Returns how many documents have been written or deleted. */
    public long changes() {
        return written + deleted;
    }

    public long bytesWritten() {
        return bytesWritten;
    }

    /** Called when a rollback to a savepoint may have freed the lock that keeps new indexes from being registered. */
    public void resetIndexWriter() {
        indexes = null;
    }

    WriteSet.Change changeCollections(WriteSet.Version old, Collection<String> collections) {
        Set<String> written = writeCollections(old.entry().id(), old.collections(), collections);
        return noted(new WriteSet.Change(old, new WriteSet.Version(old.entry(), written)), false);
    }

    private Set<String> writeCollections(long id, Set<String> before, Collection<String> wanted) {
        Set<String> collections = new TreeSet<>(wanted);
        Sql.batch(
                "DELETE FROM xqrest_collection WHERE name = ? AND document_id = ?",
                rowsOf(before, collections, id),
                jdbc);
        Sql.batch("INSERT INTO xqrest_collection VALUES (?, ?)", rowsOf(collections, before, id), jdbc);
        return collections;
    }

    private static List<Object[]> rowsOf(Set<String> collections, Set<String> except, long id) {
        return collections.stream()
                .filter(name -> !except.contains(name))
                .map(name -> new Object[] {name, id})
                .toList();
    }

    private long insert(Object[] values) {
        KeyHolder key = new GeneratedKeyHolder();
        jdbc.update(
                connection -> {
                    PreparedStatement insert = connection.prepareStatement(
                            "INSERT INTO xqrest_document (kind, media_type, revision, content, uri) VALUES (?, ?, ?, ?, ?)",
                            new String[] {"id"});
                    new ArgumentPreparedStatementSetter(values).setValues(insert);
                    return insert;
                },
                key);
        return requireNonNull(key.getKey()).longValue();
    }

    /** Deletes up to {@link Sql#MAX_ARRAY_SIZE} documents. */
    List<WriteSet.Change> delete(List<WriteSet.Version> old) {
        // The tables only shrink, so one fresh set of plans is enough.
        if (deleted < CHANGES_PER_PLAN && deleted + old.size() >= CHANGES_PER_PLAN) {
            platform.replan(jdbc);
        }
        deleted += old.size();
        if (old.size() == 1) {
            Entry entry = old.get(0).entry();
            updateOrConflict(
                    Sql.of("DELETE FROM xqrest_document WHERE id = ? AND revision = ?", entry.id(), entry.revision()),
                    1);
        } else if (!old.isEmpty()) {
            Sql ids = Sql.isAmong(
                    "id", Values.each(old, version -> version.entry().id()));
            updateOrConflict(Sql.of("DELETE FROM xqrest_document WHERE ?", ids), old.size());
        }
        indexes().log(Values.each(old, version -> version.entry().id()), jdbc);
        return Values.each(old, version -> noted(new WriteSet.Change(version, null), false));
    }

    private WriteSet.Change noted(WriteSet.Change change, boolean newRoot) {
        listener.changed(change, newRoot);
        if (change.after() != null && ++written % CHANGES_PER_PLAN == 0) {
            platform.replan(jdbc);
        }
        return change;
    }

    /** Checks that the revision was unchanged. Only a writer outside our locks can change it, such as another process on an H2 server. */
    private void updateOrConflict(Sql change, int rows) {
        if (change.update(transaction.jdbc()) != rows) {
            throw transaction.staleRead();
        }
    }
}
