package io.github.xqrest.store.collections;

import io.github.xqrest.fulltext.MatchOptions;
import io.github.xqrest.store.DatabaseNames;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import io.github.xqrest.store.SearchDefaults;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.springframework.jdbc.core.JdbcTemplate;

/** Keeps the names of databases in {@code xqrest_database}. */
public final class JdbcDatabaseNames implements DatabaseNames {
    private final StoreTransaction transaction;
    private final JdbcTemplate jdbc;
    private final Platform platform;
    /** The names to insert just before the commit. An earlier insert would block the other first writers of the same database. */
    private final Set<String> unregistered = new TreeSet<>();

    private boolean removed;

    public JdbcDatabaseNames(StoreTransaction transaction) {
        this.transaction = transaction;
        this.jdbc = transaction.lookups();
        this.platform = transaction.platform();
    }

    @Override
    public List<String> names() {
        Set<String> names = new TreeSet<>(Search.CODE_POINTS);
        names.addAll(transaction.read(
                Query.ALL,
                () -> Sql.of("SELECT name FROM xqrest_database ORDER BY 1").strings(jdbc)));
        names.addAll(unregistered);
        return List.copyOf(names);
    }

    @Override
    public boolean has(String name) {
        return unregistered.contains(name)
                || transaction.read(new Query.InDirectory(folder(name)), () -> isRegistered(name));
    }

    private boolean isRegistered(String name) {
        return !Sql.of("SELECT name FROM xqrest_database WHERE name = ?", name)
                .strings(jdbc)
                .isEmpty();
    }

    @Override
    public void add(String name) {
        transaction.lock(locks -> locks.writeFolder(folder(name)));
        transaction.write(() -> unregistered.add(name));
    }

    @Override
    public void remove(String name) {
        transaction.lock(locks -> {
            locks.readFolder(folder(name), true);
            locks.writeFolder(folder(name));
        });
        setSearchDefaults(name, SearchDefaults.USUAL);
        unregistered.remove(name);
        removed = true;
        transaction.write(() -> jdbc.update("DELETE FROM xqrest_database WHERE name = ?", name));
    }

    @Override
    public SearchDefaults searchDefaults(String name) {
        Sql select = Sql.of(
                "SELECT language, stemming, case_sensitive, diacritics, included FROM xqrest_database_search WHERE name = ?",
                name);
        List<SearchDefaults> stored = transaction.read(
                new Query.InDirectory(folder(name)),
                () -> select.query(
                        jdbc,
                        (row, number) -> new SearchDefaults(
                                MatchOptions.DEFAULT
                                        .orIn(row.getString(1))
                                        .withStemming(row.getBoolean(2))
                                        .withCase(
                                                row.getBoolean(3)
                                                        ? MatchOptions.Case.SENSITIVE
                                                        : MatchOptions.Case.INSENSITIVE)
                                        .withAccents(row.getBoolean(4)),
                                row.getString(5))));
        return stored.isEmpty() ? SearchDefaults.USUAL : stored.get(0);
    }

    @Override
    public void setSearchDefaults(String name, SearchDefaults defaults) {
        if (searchDefaults(name).equals(defaults)) {
            return;
        }
        transaction.lock(locks -> {
            locks.readFolder(folder(name), true);
            locks.writeFolder(folder(name));
        });
        transaction.write(() -> jdbc.update("DELETE FROM xqrest_database_search WHERE name = ?", name));
        if (!defaults.equals(SearchDefaults.USUAL)) {
            MatchOptions options = defaults.options();
            transaction.write(() -> jdbc.update(
                    "INSERT INTO xqrest_database_search VALUES (?, ?, ?, ?, ?, ?)",
                    name,
                    options.language(),
                    options.stemming(),
                    options.letterCase() == MatchOptions.Case.SENSITIVE,
                    options.accents(),
                    defaults.included()));
        }
    }

    public boolean hasRemovedAny() {
        return removed;
    }

    public Set<String> unregistered() {
        return Set.copyOf(unregistered);
    }

    public void setUnregistered(Set<String> names) {
        unregistered.clear();
        unregistered.addAll(names);
    }

    public void register() {
        for (String name : unregistered) {
            if (!isRegistered(name)) {
                platform.insertIfAbsent(Sql.of("INSERT INTO xqrest_database VALUES (?)", name), jdbc);
            }
        }
    }

    private static String folder(String name) {
        return "/" + name + "/";
    }
}
