package io.github.xqrest.store.documents;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.StoredDocument;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.util.Collections;
import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;

/** Selects documents with their content. */
final class ContentRows {
    /** The most content to fetch at once. A single document may be larger. */
    static final long BYTES_AT_ONCE = 4 << 20;

    private ContentRows() {}

    static List<StoredDocument> fetch(Sql condition, Platform platform, JdbcTemplate jdbc) {
        String small = platform.smallContent() == 0
                ? "NULL FROM xqrest_document d"
                : "s.bytes FROM xqrest_document d LEFT JOIN xqrest_content s ON s.document_id = d.id";
        return Sql.of("SELECT " + Entries.COLUMNS + ", d.content, " + small + " WHERE ?", condition)
                .query(jdbc, (row, number) -> {
                    Entry entry = Entries.of(row, 0);
                    byte[] bytes = entry.size() > 0 ? row.getBytes(Entries.NEXT) : row.getBytes(Entries.NEXT + 1);
                    byte[] stored = requireNonNullElse(bytes, new byte[0]);
                    return new StoredDocument(entry, Content.fromDatabase(entry.kind(), entry.mediaType(), stored));
                });
    }

    /** Returns a condition that selects the ids, and may select further rows where that is faster. */
    static Sql including(List<Long> ids) {
        long least = Collections.min(ids);
        long greatest = Collections.max(ids);
        return ids.size() > 1 && greatest - least < 3L * ids.size()
                ? Sql.of("d.id BETWEEN ? AND ?", least, greatest)
                : Sql.isAmong("d.id", ids);
    }

    /** Returns a condition that selects only the ids, which must be distinct. */
    static Sql exactly(List<Long> ids) {
        return Collections.max(ids) - Collections.min(ids) + 1 == ids.size()
                ? including(ids)
                : Sql.isAmong("d.id", ids);
    }
}
