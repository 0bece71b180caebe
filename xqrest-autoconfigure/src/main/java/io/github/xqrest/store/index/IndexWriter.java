package io.github.xqrest.store.index;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.IndexDefinition;
import io.github.xqrest.engine.index.KeyExtractor;
import io.github.xqrest.engine.index.KeyType;
import io.github.xqrest.store.FieldValue;
import io.github.xqrest.store.sql.Sql;
import java.sql.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** Writes documents into the indexes of a catalog, in the caller's transaction. */
public final class IndexWriter {
    private final boolean logsWrites;
    private final Set<String> fields = new HashSet<>();
    private final Map<IndexDefinition, IndexCatalog.State> keyed = new HashMap<>();
    private final Set<Integer> numbers = new HashSet<>();
    private final KeyExtractor finder;
    private final IndexCatalog.Version version;

    IndexWriter(IndexCatalog catalog) {
        catalog.indexes().forEach((index, state) -> {
            if (index instanceof Index.OfValues values) {
                fields.add(values.field());
            } else if (index instanceof Index.OfKeys keys) {
                keyed.put(keys.field(), state);
                numbers.add(state.number());
            }
        });
        this.logsWrites = catalog.indexes().containsKey(Index.WORDS);
        this.finder = new KeyExtractor(keyed.keySet());
        this.version = catalog.version();
    }

    IndexCatalog.Version version() {
        return version;
    }

    /** Tells the indexes of words, which lie outside the database, that documents have been written or deleted. */
    public void log(List<Long> documents, JdbcTemplate jdbc) {
        if (logsWrites) {
            WriteLog.append(documents, jdbc);
        }
    }

    /**
     * Indexes a document, and returns whether the index of root elements has changed.
     *
     * @param isNew whether the document is known to be in no index yet
     */
    public boolean write(long document, GroundedValue value, boolean isNew, JdbcTemplate jdbc) {
        if (!fields.isEmpty()) {
            writeValues(document, value, isNew, jdbc);
        }
        return !keyed.isEmpty() && writeKeys(document, value, isNew, jdbc);
    }

    private void writeValues(long document, GroundedValue value, boolean isNew, JdbcTemplate jdbc) {
        if (!isNew) {
            Sql.of(
                            "DELETE FROM xqrest_field_value WHERE document_id = ? AND ?",
                            document,
                            Sql.join(" OR ", Values.each(fields, field -> Sql.of("field = ?", field)), Sql.FALSE))
                    .update(jdbc);
        }
        List<@Nullable Object[]> rows = Values.each(FieldValue.in(value, fields), found ->
                new @Nullable Object[] {document, found.field(), found.indexedText(), found.number(), found.words()});
        if (!rows.isEmpty()) {
            jdbc.batchUpdate("INSERT INTO xqrest_field_value VALUES (?, ?, ?, ?, ?)", rows, new int[] {
                Types.BIGINT, Types.VARCHAR, Types.VARCHAR, Types.DOUBLE, Types.VARCHAR
            });
        }
    }

    private boolean writeKeys(long document, GroundedValue value, boolean isNew, JdbcTemplate jdbc) {
        Set<Long> added = new TreeSet<>();
        if (value instanceof NodeInfo tree) {
            finder.forEach(
                    tree,
                    (field, key, element) ->
                            added.add(requireNonNull(keyed.get(field)).stored(key)));
        }
        List<Long> removed = new ArrayList<>();
        for (long key : isNew
                ? new long[0]
                : Sql.of("SELECT key_value FROM xqrest_key WHERE document_id = ?", document)
                        .numbers(jdbc)) {
            if (numbers.contains(numberOf(key)) && !added.remove(key)) {
                removed.add(key);
            }
        }
        Sql.batch(
                "DELETE FROM xqrest_key WHERE key_value = ? AND document_id = ?",
                Values.each(removed, key -> new Object[] {key, document}),
                jdbc);
        Sql.batch(
                "INSERT INTO xqrest_key VALUES (?, ?)", Values.each(added, key -> new Object[] {key, document}), jdbc);
        IndexCatalog.State roots = keyed.get(IndexDefinition.ROOTS);
        return roots != null && added.stream().anyMatch(key -> numberOf(key) == roots.number());
    }

    private static int numberOf(long key) {
        return (int) (key >>> KeyType.BITS);
    }
}
