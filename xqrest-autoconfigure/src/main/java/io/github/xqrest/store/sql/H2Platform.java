package io.github.xqrest.store.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.core.JdbcTemplate;

/** The dialect of H2. The URL and the schema identify the store. */
public record H2Platform(String url, String schema) implements Platform {

    /** The URL may be relative to the working directory. */
    @Override
    public @Nullable String identity() {
        return url.contains(":mem:")
                ? null
                : url + " " + schema + " " + Path.of("").toAbsolutePath();
    }

    /** Converts to UTF-8, because H2 compares text by UTF-16 units. */
    @Override
    public Sql byCodePoints(Sql text) {
        return Sql.of("STRINGTOUTF8(?)", text);
    }

    @Override
    public Sql asDecimal(Sql text) {
        return Sql.of("CAST(? AS DECFLOAT)", text);
    }

    /** Writes many values as constants. H2 makes a set of those, but scans an array, or a subquery on an array, for each row. */
    @Override
    public Sql isAmong(String column, List<String> values) {
        return values.size() <= Sql.MAX_ARRAY_SIZE
                ? Sql.of(column + " = ANY(?)", (Object) values.toArray(String[]::new))
                : Sql.of(values.stream()
                        .map(value -> "UTF8TOSTRING(X'" + HexFormat.of().formatHex(value.getBytes(UTF_8)) + "')")
                        .collect(joining(", ", column + " IN (", ")")));
    }

    @Override
    public Sql isAmong(String column, long[] ids) {
        return ids.length == 0
                ? Sql.FALSE
                : Sql.of(LongStream.of(ids).mapToObj(Long::toString).collect(joining(", ", column + " IN (", ")")));
    }

    /** Hides the condition from the planner, which might scan the condition's index once for each document. */
    @Override
    public Sql forFewRows(Sql condition) {
        return Sql.of("COALESCE(?, FALSE)", condition);
    }

    @Override
    public String scriptSuffix() {
        return "h2";
    }

    @Override
    public boolean insertIfAbsent(Sql insert, JdbcTemplate jdbc) {
        try {
            return insert.update(jdbc) == 1;
        } catch (DuplicateKeyException taken) {
            return false;
        }
    }

    @Override
    public boolean streamsContent() {
        return true;
    }

    /** Keeps small content out of BLOBs, because H2 writes to its file even to read a BLOB. */
    @Override
    public int smallContent() {
        return 32 * 1024;
    }
}
