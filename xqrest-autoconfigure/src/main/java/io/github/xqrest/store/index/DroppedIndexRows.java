package io.github.xqrest.store.index;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.KeyType;
import io.github.xqrest.store.isolation.MaintenanceTransactions;
import io.github.xqrest.store.sql.Sql;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.springframework.jdbc.core.JdbcTemplate;

/** Deletes the rows of a dropped index in steps, and at last its entry in the catalog. */
record DroppedIndexRows(Index index, IndexCatalog.State state, JdbcTemplate jdbc) {
    private record Row(long document, String uri, long key) {}

    /**
     * Returns false if a lock was not granted. It locks the documents, because their writers may be deleting the same rows.
     *
     * @param most how many documents may be locked
     */
    boolean step(MaintenanceTransactions.Locks locks, Duration timeout, int most) {
        List<Row> rows = index.equals(Index.WORDS)
                ? List.of()
                : Sql.of(
                                "SELECT d.id, d.uri, r.key_value FROM (?) r JOIN xqrest_document d ON d.id = r.document_id",
                                someRows().first(most))
                        .query(jdbc, (row, number) -> new Row(row.getLong(1), row.getString(2), row.getLong(3)));
        if (rows.isEmpty()) {
            jdbc.update("DELETE FROM xqrest_index WHERE id = ?", state.number());
            return true;
        }
        if (!locks.take(timeout, plan -> rows.forEach(row -> plan.readDocument(row.uri, false)))) {
            return false;
        }
        if (index instanceof Index.OfKeys) {
            delete("xqrest_key WHERE document_id = ? AND key_value = ?", rows, row ->
                    new Object[] {row.document, row.key});
        } else if (index instanceof Index.OfValues values) {
            delete("xqrest_field_value WHERE document_id = ? AND field = ?", rows, row ->
                    new Object[] {row.document, values.field()});
        }
        return true;
    }

    private Sql someRows() {
        if (index instanceof Index.OfKeys) {
            return Sql.of(
                    "SELECT document_id, key_value FROM xqrest_key WHERE key_value BETWEEN ? AND ?",
                    state.stored(0),
                    state.stored((1L << KeyType.BITS) - 1));
        }
        return Sql.of(
                "SELECT document_id, 0 AS key_value FROM xqrest_field_value WHERE field = ?",
                ((Index.OfValues) index).field());
    }

    private void delete(String where, List<Row> rows, Function<Row, Object[]> values) {
        Sql.batch("DELETE FROM " + where, Values.each(rows, values), jdbc);
    }
}
