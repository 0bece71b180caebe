package io.github.xqrest.store.index;

import io.github.xqrest.engine.Values;
import io.github.xqrest.store.sql.Sql;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * The log of writes, as one transaction sees it. While the index of words is in use, each write adds a row in its own transaction. Two
 * readings of the log therefore tell which documents differ between them, whoever has written, and in whichever order they have committed.
 *
 * <p>Old rows are folded into row 0. Each row has a random stamp, so the sum of all stamps names one state of the store, and proves
 * that a difference is complete.
 */
public final class WriteLog {
    private final long[] ids;
    private final long[] documents;
    private final long[] stamps;
    private final long state;

    private WriteLog(long[] ids, long[] documents, long[] stamps) {
        this.ids = ids;
        this.documents = documents;
        this.stamps = stamps;
        this.state = LongStream.of(stamps).sum();
    }

    /** Returns null if no log is kept. */
    public static @Nullable WriteLog read(JdbcTemplate jdbc) {
        List<LongStream.Builder> columns = List.of(LongStream.builder(), LongStream.builder(), LongStream.builder());
        Sql.of("SELECT id, document_id, stamp FROM xqrest_write ORDER BY id").forEach(jdbc, row -> {
            for (int i = 0; i < columns.size(); i++) {
                columns.get(i).add(row.getLong(i + 1));
            }
        });
        long[] ids = columns.get(0).build().toArray();
        return ids.length == 0 || ids[0] != 0
                ? null
                : new WriteLog(
                        ids,
                        columns.get(1).build().toArray(),
                        columns.get(2).build().toArray());
    }

    /** The caller must keep all writers out. */
    static void start(JdbcTemplate jdbc) {
        stop(jdbc);
        jdbc.update(
                "INSERT INTO xqrest_write VALUES (0, 0, ?)",
                ThreadLocalRandom.current().nextLong());
    }

    /** The caller must keep all writers out. */
    static void stop(JdbcTemplate jdbc) {
        jdbc.update("DELETE FROM xqrest_write");
    }

    static void append(List<Long> documents, JdbcTemplate jdbc) {
        Sql.batch(
                "INSERT INTO xqrest_write (document_id, stamp) VALUES (?, ?)",
                Values.each(documents, id ->
                        new Object[] {id, ThreadLocalRandom.current().nextLong()}),
                jdbc);
    }

    public int size() {
        return ids.length - 1;
    }

    public long lastId() {
        return ids[size()];
    }

    /** Returns a number that is equal for equal states of the store. */
    public long state() {
        return state;
    }

    private long foldedUpTo() {
        return documents[0];
    }

    /** Returns the ids of the documents that may differ between two readings, in ascending order, or null if the rows no longer tell. */
    public long @Nullable [] differenceFrom(WriteLog other) {
        if (state == other.state) {
            return new long[0];
        }
        LongStream.Builder changed = LongStream.builder();
        long explained = addRowsMissingFrom(other, changed) - other.addRowsMissingFrom(this, changed);
        return explained == state() - other.state() ? distinct(changed.build()) : null;
    }

    /** Sorts ids and drops the repeated ones, without boxing them. */
    public static long[] distinct(LongStream ids) {
        long[] sorted = ids.sorted().toArray();
        return IntStream.range(0, sorted.length)
                .filter(at -> at == 0 || sorted[at] != sorted[at - 1])
                .mapToLong(at -> sorted[at])
                .toArray();
    }

    /** Returns the sum of their stamps. A row that the other reading may have folded is taken to be folded. */
    private long addRowsMissingFrom(WriteLog other, LongStream.Builder changed) {
        long sum = 0;
        for (int at = 1; at < ids.length; at++) {
            boolean folded = other.foldedUpTo() > foldedUpTo() && ids[at] <= other.foldedUpTo();
            if (!folded && Arrays.binarySearch(other.ids, ids[at]) < 0) {
                changed.add(documents[at]);
                sum += stamps[at];
            }
        }
        return sum;
    }

    /** Returns how many rows have an id up to the given one. */
    public int rowsUpTo(long id) {
        int at = Arrays.binarySearch(ids, id);
        return at >= 0 ? at : -at - 2;
    }

    /** Folds the first rows into row 0. The caller must hold the lock for maintenance, and have read the log under it. */
    public void fold(int rows, JdbcTemplate jdbc) {
        Sql.batch(
                "DELETE FROM xqrest_write WHERE id = ?",
                IntStream.rangeClosed(1, rows)
                        .mapToObj(at -> new Object[] {ids[at]})
                        .toList(),
                jdbc);
        // If the log has been stopped or started anew meanwhile, row 0 has another stamp.
        jdbc.update(
                "UPDATE xqrest_write SET document_id = ?, stamp = ? WHERE id = 0 AND stamp = ?",
                Math.max(foldedUpTo(), ids[rows]),
                Arrays.stream(stamps, 0, rows + 1).sum(),
                stamps[0]);
    }
}
