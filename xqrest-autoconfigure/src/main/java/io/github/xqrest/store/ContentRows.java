package io.github.xqrest.store;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.index.Indexes;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import net.sf.saxon.Configuration;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** Reads the rows of documents, for transactions and for building indexes. */
final class ContentRows implements Indexes.Feed {
    /** So much is fetched at once, besides one document of any size. */
    static final long BYTES_AT_ONCE = 4 << 20;

    private final JdbcTemplate jdbc;

    /** The builder's own, so that the names of documents which no query reads stay out of the engine's pool. */
    private @Nullable Xml xml;

    ContentRows(JdbcTemplate jdbc) {
        this.jdbc = jdbc;
    }

    static List<Documents.Stored> fetch(Sql condition, Platform platform, JdbcTemplate jdbc) {
        String small = platform.smallContent() == 0
                ? "NULL FROM xqrest_document d"
                : "s.bytes FROM xqrest_document d LEFT JOIN xqrest_content s ON s.document_id = d.id";
        return Sql.of("SELECT " + Entry.COLUMNS + ", d.content, " + small + " WHERE ?", condition)
                .query(jdbc, (row, number) -> {
                    Entry entry = Entry.of(row, 0);
                    byte[] bytes = entry.size() > 0 ? row.getBytes(Entry.NEXT) : row.getBytes(Entry.NEXT + 1);
                    return new Documents.Stored(
                            entry,
                            Content.fromDatabase(
                                    entry.kind(), entry.mediaType(), requireNonNullElse(bytes, new byte[0])));
                });
    }

    /** A condition that some more may satisfy too, where that is faster. */
    static Sql including(List<Long> ids) {
        long least = Collections.min(ids);
        long greatest = Collections.max(ids);
        return ids.size() > 1 && greatest - least < 3L * ids.size()
                ? Sql.of("d.id BETWEEN ? AND ?", least, greatest)
                : Sql.isAmong("d.id", ids);
    }

    /** @param ids all different */
    static Sql exactly(List<Long> ids) {
        return Collections.max(ids) - Collections.min(ids) + 1 == ids.size()
                ? including(ids)
                : Sql.isAmong("d.id", ids);
    }

    @Override
    public NavigableMap<Long, String> next(long from, long to, int most) {
        NavigableMap<Long, String> uris = new TreeMap<>();
        long bytes = 0;
        for (Entry entry : Sql.of(
                        "SELECT " + Entry.COLUMNS
                                + " FROM xqrest_document d WHERE d.id BETWEEN ? AND ? ORDER BY d.id LIMIT ?",
                        from,
                        to,
                        most)
                .query(jdbc, (row, number) -> Entry.of(row, 0))) {
            bytes += entry.size();
            if (!uris.isEmpty() && bytes > BYTES_AT_ONCE) {
                break;
            }
            uris.put(entry.id(), entry.uri());
        }
        return uris;
    }

    @Override
    public void parse(List<Long> ids, BiConsumer<Long, GroundedValue> action, Platform platform) {
        for (int from = 0; from < ids.size(); from += Sql.MOST_NUMBERS) {
            if (xml == null || xml.names().isLow()) {
                xml = new Xml(new Configuration(), Integer.MAX_VALUE);
            }
            for (Documents.Stored stored : fetch(
                    Sql.isAmong("d.id", ids.subList(from, Math.min(ids.size(), from + Sql.MOST_NUMBERS))),
                    platform,
                    jdbc)) {
                action.accept(stored.entry().id(), stored.parse(xml).value());
            }
        }
    }
}
