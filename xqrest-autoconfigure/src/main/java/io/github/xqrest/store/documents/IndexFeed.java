package io.github.xqrest.store.documents;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.StoredDocument;
import io.github.xqrest.store.index.Indexes;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import net.sf.saxon.Configuration;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** Reads the stored documents for the building of indexes, outside any unit of work. */
public final class IndexFeed implements Indexes.Feed {
    private final JdbcTemplate jdbc;
    private final TreeCache trees;

    /** A parser apart from the engine's, so that the names in documents that no query reads stay out of the engine's name pool. */
    private @Nullable Xml xml;

    public IndexFeed(JdbcTemplate jdbc, TreeCache trees) {
        this.trees = trees;
        this.jdbc = jdbc;
    }

    @Override
    public NavigableMap<Long, String> next(long from, long to, int most) {
        NavigableMap<Long, String> uris = new TreeMap<>();
        long bytes = 0;
        String select = "SELECT " + Entries.COLUMNS
                + " FROM xqrest_document d WHERE d.id BETWEEN ? AND ? ORDER BY d.id FETCH FIRST ? ROWS ONLY";
        for (Entry entry : jdbc.query(select, (row, number) -> Entries.of(row, 0), from, to, most)) {
            bytes += entry.size();
            if (!uris.isEmpty() && bytes > ContentRows.BYTES_AT_ONCE) {
                break;
            }
            uris.put(entry.id(), entry.uri());
        }
        return uris;
    }

    @Override
    public void parse(List<Long> ids, BiConsumer<Long, GroundedValue> action, Platform platform) {
        for (int from = 0; from < ids.size(); from += Sql.MAX_ARRAY_SIZE) {
            Xml parser = parser();
            Sql batch = Sql.isAmong("d.id", ids.subList(from, Math.min(ids.size(), from + Sql.MAX_ARRAY_SIZE)));
            for (StoredDocument stored : ContentRows.fetch(batch, platform, jdbc)) {
                action.accept(
                        stored.entry().id(), TreeCache.Parsed.of(stored, parser).value());
            }
        }
    }

    public Xml parser() {
        if (xml == null || xml.names().isLow()) {
            xml = new Xml(new Configuration(), Integer.MAX_VALUE);
        }
        return xml;
    }

    /** Returns the entries of the documents that meet a condition on {@code d}, by id. */
    public List<Entry> entries(Sql condition, int most) {
        return Sql.of("SELECT " + Entries.COLUMNS + " FROM xqrest_document d WHERE ? ORDER BY d.id", condition)
                .first(most)
                .query(jdbc, (row, number) -> Entries.of(row, 0));
    }

    /**
     * Hands over the documents that still exist, which may be newer than their entries. A damaged document fails only when its value is
     * asked for.
     */
    public void read(List<Entry> entries, BiConsumer<Entry, Supplier<GroundedValue>> action, Platform platform) {
        Xml parser = parser();
        List<Long> unread = new ArrayList<>();
        for (Entry entry : entries) {
            GroundedValue known = entry.kind() == Content.Kind.BINARY ? Values.EMPTY : trees.uncached(entry, parser);
            if (known == null) {
                unread.add(entry.id());
            } else {
                action.accept(entry, () -> known);
            }
        }
        if (!unread.isEmpty()) {
            ContentRows.fetch(ContentRows.exactly(unread), platform, jdbc)
                    .forEach(stored -> action.accept(
                            stored.entry(),
                            () -> TreeCache.Parsed.of(stored, parser).value()));
        }
    }
}
