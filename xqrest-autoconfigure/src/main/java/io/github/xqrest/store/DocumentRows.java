package io.github.xqrest.store;

import static java.util.Objects.requireNonNull;

import java.sql.PreparedStatement;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.ArgumentPreparedStatementSetter;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.support.GeneratedKeyHolder;
import org.springframework.jdbc.support.KeyHolder;

/** Writes and deletes the rows of documents, with their collections and index, under the locks that this needs. */
final class DocumentRows {
    private final Transaction transaction;
    private final JdbcTemplate jdbc;
    private final JdbcTemplate lookups;
    private final Platform platform;
    private final Indexer indexer;

    DocumentRows(Transaction transaction, JdbcTemplate lookups, Platform platform, Indexer indexer) {
        this.transaction = transaction;
        this.jdbc = transaction.jdbc();
        this.lookups = lookups;
        this.platform = platform;
        this.indexer = indexer;
    }

    /** Locks the documents and the collections that they are in or are to join, and returns those that exist. */
    List<Entry> lock(List<String> uris, Collection<String> newCollections) {
        transaction.lock(locks -> {
            uris.forEach(locks::writeDocument);
            newCollections.forEach(locks::writeCollection);
        });
        Set<String> collections = new HashSet<>();
        Sql which = uris.size() == 1 ? Sql.of("d.uri = ?", uris.get(0)) : platform.isAmong("d.uri", uris);
        List<Entry> existing = transaction.guarded(() -> Sql.of(
                        "SELECT " + Entry.COLUMNS
                                + ", c.name FROM xqrest_document d LEFT JOIN xqrest_collection c ON c.document_id = d.id WHERE ?",
                        which)
                .query(lookups, (row, number) -> {
                    Optional.ofNullable(row.getString(6)).ifPresent(collections::add);
                    return Entry.of(row, 0);
                }));
        transaction.lock(locks -> collections.forEach(locks::writeCollection));
        return existing.stream().distinct().toList();
    }

    /** @param old null if the document is new */
    Entry write(@Nullable Entry old, Documents.Checked document) {
        Content content = document.content();
        String revision = UUID.randomUUID().toString();
        Object[] values = {
            content.kind().name(),
            content.mediaType(),
            revision,
            indexer.fields().size(),
            content.bytes(),
            document.uri()
        };
        long id = old == null ? insert(values) : old.id();
        if (old != null) {
            expectOne(Sql.of(
                    "? AND revision = ?",
                    Sql.of(
                            "UPDATE xqrest_document SET kind = ?, media_type = ?, revision = ?, indexed_fields = ?, content = ? WHERE uri = ?",
                            values),
                    old.revision()));
        }
        indexer.index(id, document.value());
        Collection<String> collections = document.collections();
        if (collections != null) {
            if (old != null) {
                jdbc.update("DELETE FROM xqrest_collection WHERE document_id = ?", id);
            }
            new TreeSet<>(collections)
                    .forEach(name -> jdbc.update("INSERT INTO xqrest_collection VALUES (?, ?)", name, id));
        }
        return new Entry(id, document.uri(), revision, content.kind(), content.mediaType(), 0);
    }

    private long insert(Object[] values) {
        KeyHolder key = new GeneratedKeyHolder();
        jdbc.update(
                connection -> {
                    PreparedStatement insert = connection.prepareStatement(
                            "INSERT INTO xqrest_document (kind, media_type, revision, indexed_fields, content, uri) VALUES (?, ?, ?, ?, ?, ?)",
                            new String[] {"id"});
                    new ArgumentPreparedStatementSetter(values).setValues(insert);
                    return insert;
                },
                key);
        return requireNonNull(key.getKey()).longValue();
    }

    void delete(Entry old) {
        expectOne(Sql.of("DELETE FROM xqrest_document WHERE id = ? AND revision = ?", old.id(), old.revision()));
    }

    /** Only a writer that does not share our locks can have come between, such as another process on an H2 server. */
    private void expectOne(Sql change) {
        if (change.update(jdbc) != 1) {
            throw transaction.changedByAnother();
        }
    }
}
