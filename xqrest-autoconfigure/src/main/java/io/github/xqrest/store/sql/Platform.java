package io.github.xqrest.store.sql;

import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;

/** What differs between the databases. */
public sealed interface Platform permits H2Platform, PostgresPlatform {
    String script();

    /** Runs an INSERT, and returns false, with the transaction intact, if the key is taken. */
    boolean insertIfAbsent(Sql insert, JdbcTemplate jdbc);

    /** Has the connection plan its statements anew, for the size that the tables have now. */
    default void replan(JdbcTemplate jdbc) {}

    /** Text, in a form that compares by code points. */
    Sql byCodePoints(Sql text);

    /** The number that a text stands for, with all its digits. */
    Sql asDecimal(Sql text);

    /** A condition that takes any number of values. */
    Sql isAmong(String column, List<String> values);

    /** A condition on rows that another one picks better, such as those of one document. */
    default Sql forFewRows(Sql condition) {
        return condition;
    }

    /** Content up to this size is kept in {@code xqrest_content}; 0 if there is no such table. */
    int smallContent();
}
