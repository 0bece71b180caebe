package io.github.xqrest.store.documents;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Spool;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.StoredDocument;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import io.github.xqrest.work.DatabaseException;
import java.io.IOException;
import java.io.InputStream;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;

/** Selects documents with their content. */
final class ContentRows {
    /** The most content to fetch at once. A single document may be larger. */
    static final long BYTES_AT_ONCE = 4 << 20;

    /** PostgreSQL unpacks a value from its start for each part that is asked for, so the parts should be few. */
    private static final int PART = (int)
            Math.min(256 << 20, Math.max(BYTES_AT_ONCE, Runtime.getRuntime().maxMemory() / 64));

    private ContentRows() {}

    /** Content beyond {@link #BYTES_AT_ONCE} goes to a temporary file. */
    static List<StoredDocument> fetch(Sql condition, Platform platform, JdbcTemplate jdbc) {
        String content = platform.streamsContent()
                ? "d.content"
                : "CASE WHEN OCTET_LENGTH(d.content) <= " + BYTES_AT_ONCE + " THEN d.content END";
        String small = platform.smallContent() == 0
                ? "NULL FROM xqrest_document d"
                : "s.bytes FROM xqrest_document d LEFT JOIN xqrest_content s ON s.document_id = d.id";
        return Sql.of("SELECT " + Entries.COLUMNS + ", " + content + ", " + small + " WHERE ?", condition)
                .query(jdbc, (row, number) -> {
                    Entry entry = Entries.of(row, 0);
                    Bytes stored = entry.size() <= BYTES_AT_ONCE
                            ? Bytes.of(requireNonNullElse(
                                    row.getBytes(entry.size() > 0 ? Entries.NEXT : Entries.NEXT + 1), new byte[0]))
                            : platform.streamsContent() ? streamed(row) : inParts(entry, jdbc);
                    return new StoredDocument(entry, Content.fromDatabase(entry.kind(), entry.mediaType(), stored));
                });
    }

    private static Bytes streamed(ResultSet row) throws SQLException {
        try (InputStream content = row.getBinaryStream(Entries.NEXT)) {
            return Spool.of(content);
        } catch (IOException unreadable) {
            throw new SQLException(unreadable);
        }
    }

    private static Bytes inParts(Entry entry, JdbcTemplate jdbc) {
        Spool content = new Spool();
        for (int from = 0; from < entry.size(); from += PART) {
            List<byte[]> part = Sql.of(
                            "SELECT SUBSTRING(content FROM ? FOR ?) FROM xqrest_document WHERE id = ? AND revision = ?",
                            from + 1,
                            PART,
                            entry.id(),
                            entry.revision())
                    .query(jdbc, (row, number) -> row.getBytes(1));
            if (part.isEmpty()) {
                throw DatabaseException.staleRead();
            }
            content.write(part.get(0));
        }
        return content.finish();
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
