package io.github.xqrest.store.sql;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.store.Entry;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** Finds the settings of a database under which the store would refuse names or mix them up. */
public final class DatabaseSettings {
    private static final String SETTINGS_OF_H2 =
            "SELECT SETTING_NAME, SETTING_VALUE FROM INFORMATION_SCHEMA.SETTINGS WHERE SETTING_NAME IN ('MODE', 'IGNORECASE', 'COLLATION')";

    private DatabaseSettings() {}

    /** Returns what is wrong and what to do, or null. */
    static @Nullable String problemOf(Platform platform, JdbcTemplate jdbc) {
        if (platform instanceof PostgresPlatform) {
            String encoding = jdbc.queryForObject("SHOW server_encoding", String.class);
            return "UTF8".equals(encoding)
                    ? null
                    : "The database has the encoding " + encoding
                            + ", and the store needs UTF8 for names and words in all languages. Create the database with ENCODING 'UTF8'.";
        }
        return jdbc
                .query(
                        SETTINGS_OF_H2,
                        (row, number) -> Optional.ofNullable(problemOfH2(row.getString(1), row.getString(2))))
                .stream()
                .flatMap(Optional::stream)
                .findFirst()
                .map(
                        problem -> problem
                                + " Use an H2 database without that setting, or give the store one of its own, marked with @XqrestDataSource.")
                .orElse(null);
    }

    private static @Nullable String problemOfH2(String setting, String value) {
        return switch (setting) {
            case "MODE" ->
                value.equalsIgnoreCase("Oracle") ? "With MODE=Oracle, H2 stores an empty text as NULL." : null;
            case "IGNORECASE" ->
                value.equals("0") ? null : "With IGNORECASE, H2 would take a.xml and A.xml for one document.";
            default ->
                value.equalsIgnoreCase("OFF")
                        ? null
                        : "With COLLATION=" + value + ", H2 would mix up the names of documents.";
        };
    }

    /** Keeps a store that was made under such a setting from overwriting or deleting a document in place of another. */
    public static void checkMatch(Entry found, boolean wasMeant) {
        if (!wasMeant) {
            throw QueryException.of(
                    "xqrest:store",
                    "Because of H2's IGNORECASE or COLLATION, this change would hit another document: " + found.uri());
        }
    }
}
