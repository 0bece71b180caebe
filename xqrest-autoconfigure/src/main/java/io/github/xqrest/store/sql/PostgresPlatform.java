package io.github.xqrest.store.sql;

import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * The dialect of PostgreSQL.
 *
 * @param url without its parameters, which may hold a password
 * @param schema where the search path has led to the store's tables
 */
public record PostgresPlatform(String url, String schema) implements Platform {

    @Override
    public String identity() {
        return url + " " + schema;
    }
    /** Compiling a search with many values takes far longer than running it, and no timeout stops the compiler. */
    @Override
    public String beforeSearch() {
        return "SET LOCAL jit = off";
    }

    @Override
    public String scriptSuffix() {
        return "postgresql";
    }

    @Override
    public boolean insertIfAbsent(Sql insert, JdbcTemplate jdbc) {
        return Sql.of("? ON CONFLICT DO NOTHING", insert).update(jdbc) == 1;
    }

    /**
     * A plan that was made while a table was small scans the table, even to check a foreign key. The server drops the plan when it next
     * analyzes the table, but ANALYZE sees no rows of a transaction that is still running.
     */
    @Override
    public void replan(JdbcTemplate jdbc) {
        jdbc.execute("DISCARD PLANS");
    }

    /** The columns have the collation "C". */
    @Override
    public Sql byCodePoints(Sql text) {
        return text;
    }

    @Override
    public Sql asDecimal(Sql text) {
        return Sql.of("CAST(? AS NUMERIC)", text);
    }

    @Override
    public Sql isAmong(String column, List<String> values) {
        return Sql.of(column + " = ANY(?)", (Object) values.toArray(String[]::new));
    }

    @Override
    public boolean streamsContent() {
        return false;
    }

    @Override
    public int smallContent() {
        return 0;
    }

    @Override
    public Sql isAmong(String column, long[] ids) {
        return Sql.of(column + " IN (SELECT unnest(?))", (Object) ids);
    }
}
