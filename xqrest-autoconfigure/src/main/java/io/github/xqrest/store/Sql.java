package io.github.xqrest.store;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.RowMapper;

/** A piece of SQL with its bound values. Text from outside only ever goes into the values. */
record Sql(String text, List<Object> values) {
    static final Sql TRUE = of("1 = 1");
    static final Sql FALSE = of("1 = 0");

    /** Each {@code ?} stands for the next part: a value to bind, or another {@link Sql} to put in its place. */
    static Sql of(String template, Object... parts) {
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

    static Sql join(String separator, List<Sql> parts, Sql ifNone) {
        return parts.isEmpty()
                ? ifNone
                : of("(" + String.join(separator, Collections.nCopies(parts.size(), "?")) + ")", parts.toArray());
    }

    int update(JdbcTemplate jdbc) {
        return jdbc.update(text, values.toArray());
    }

    <T> List<T> query(JdbcTemplate jdbc, RowMapper<T> rows) {
        return jdbc.query(text, rows, values.toArray());
    }

    List<String> strings(JdbcTemplate jdbc) {
        return query(jdbc, (row, number) -> row.getString(1));
    }

    long number(JdbcTemplate jdbc) {
        return query(jdbc, (row, number) -> row.getLong(1)).get(0);
    }
}
