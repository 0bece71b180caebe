package io.github.xqrest.store.sql;

import io.github.xqrest.engine.limits.Watchdog;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.LongStream;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.RowCallbackHandler;
import org.springframework.jdbc.core.RowMapper;

/** A piece of SQL with its bound values. Text from outside only ever goes into the values. */
public record Sql(String text, List<Object> values) {
    /** The most values to bind as one array, because H2 scans the array for each row. */
    public static final int MAX_ARRAY_SIZE = 256;

    public static final Sql TRUE = of("1 = 1");
    public static final Sql FALSE = of("1 = 0");

    /** Each {@code ?} stands for the next part: a value to bind, or another {@link Sql} to put in its place. */
    public static Sql of(String template, Object... parts) {
        String[] pieces = template.split("\\?", -1);
        StringBuilder text = new StringBuilder(pieces[0]);
        List<Object> values = new ArrayList<>();
        for (int i = 0; i < parts.length; i++) {
            Sql part = parts[i] instanceof Sql nested ? nested : new Sql("?", List.of(parts[i]));
            text.append(part.text).append(pieces[i + 1]);
            values.addAll(part.values);
        }
        return new Sql(text.toString(), values);
    }

    public static Sql join(String separator, List<Sql> parts, Sql ifNone) {
        return parts.isEmpty()
                ? ifNone
                : of("(" + String.join(separator, Collections.nCopies(parts.size(), "?")) + ")", parts.toArray());
    }

    public int update(JdbcTemplate jdbc) {
        return jdbc.update(text, values.toArray());
    }

    public <T> List<T> query(JdbcTemplate jdbc, RowMapper<T> rows) {
        return jdbc.query(
                text,
                (row, number) -> {
                    Watchdog.unwindIfStopped(number);
                    return rows.mapRow(row, number);
                },
                values.toArray());
    }

    /** Reads the rows one at a time. The handler has to heed the time and memory limits. */
    public void forEach(JdbcTemplate jdbc, RowCallbackHandler handler) {
        jdbc.query(text, handler, values.toArray());
    }

    /** Limits a query to its first rows, in the standard's words, which H2 knows in all its modes. */
    public Sql first(long rows) {
        return new Sql(text + " FETCH FIRST " + rows + " ROWS ONLY", values);
    }

    public List<String> strings(JdbcTemplate jdbc) {
        return query(jdbc, (row, number) -> row.getString(1));
    }

    public long number(JdbcTemplate jdbc) {
        return query(jdbc, (row, number) -> row.getLong(1)).get(0);
    }

    public long[] numbers(JdbcTemplate jdbc) {
        LongStream.Builder numbers = LongStream.builder();
        jdbc.query(
                text,
                (RowCallbackHandler) row -> {
                    Watchdog.unwindIfStopped(row.getRow());
                    numbers.add(row.getLong(1));
                },
                values.toArray());
        return numbers.build().toArray();
    }

    /** Returns an {@code IN} condition for up to {@link #MAX_ARRAY_SIZE} numbers. */
    public static Sql isAmong(String column, List<Long> numbers) {
        return numbers.size() == 1
                ? of(column + " = ?", numbers.get(0))
                : of(column + " = ANY(?)", (Object) numbers.toArray(Long[]::new));
    }

    public static void batch(String statement, List<Object[]> rows, JdbcTemplate jdbc) {
        if (!rows.isEmpty()) {
            jdbc.batchUpdate(statement, rows);
        }
    }
}
