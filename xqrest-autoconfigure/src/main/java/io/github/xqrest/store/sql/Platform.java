package io.github.xqrest.store.sql;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** The SQL dialect: what differs between the supported databases. */
public sealed interface Platform permits H2Platform, PostgresPlatform {
    /** Returns a text that tells this store from others, also after a restart, or null if the store is in memory. */
    @Nullable
    String identity();

    /** Returns the name of the database in the names of its scripts. */
    String scriptSuffix();

    /** Returns the class path of the script that creates the tables. */
    default String script() {
        return "io/github/xqrest/store/schema-" + scriptSuffix() + ".sql";
    }

    /** Returns the class path of the script that migrates the tables from a format to the next. */
    default String migration(int from) {
        return "io/github/xqrest/store/migrate-" + from + "-to-" + (from + 1) + "-" + scriptSuffix() + ".sql";
    }

    /** Runs an INSERT, and returns false, with the transaction intact, if the key is taken. */
    boolean insertIfAbsent(Sql insert, JdbcTemplate jdbc);

    /** Discards the connection's cached query plans, so that new plans suit the present size of the tables. */
    default void replan(JdbcTemplate jdbc) {}

    /** Returns a statement that prepares the transaction for a search, or null. */
    default @Nullable String beforeSearch() {
        return null;
    }

    /** Returns the text in a form that compares by code points. */
    Sql byCodePoints(Sql text);

    /** Casts a text to a number, with all its digits. */
    Sql asDecimal(Sql text);

    /** Returns an {@code IN} condition for any number of values. */
    Sql isAmong(String column, List<String> values);

    /** Returns an {@code IN} condition for any number of ids. */
    Sql isAmong(String column, long[] ids);

    /** Marks a condition as a mere filter on rows that a more selective condition finds, such as the rows of one document. */
    default Sql forFewRows(Sql condition) {
        return condition;
    }

    /** Whether the driver can read a value of {@code xqrest_document.content} as a stream. Otherwise it holds several copies in memory. */
    boolean streamsContent();

    /** Returns the size below which content is kept in {@code xqrest_content}, or 0 if there is no such table. */
    int smallContent();
}
