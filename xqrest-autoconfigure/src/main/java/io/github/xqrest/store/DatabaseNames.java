package io.github.xqrest.store;

import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.springframework.jdbc.core.JdbcTemplate;

/** The names of BaseX-style databases, which exist even while they are empty. */
public final class DatabaseNames {
    private final Transaction transaction;
    private final JdbcTemplate jdbc;
    private final Platform platform;
    /** Inserted just before the commit. Until then a new row would make the database's other first writers wait. */
    private final Set<String> unregistered = new TreeSet<>();

    DatabaseNames(Transaction transaction, JdbcTemplate jdbc, Platform platform) {
        this.transaction = transaction;
        this.jdbc = jdbc;
        this.platform = platform;
    }

    public List<String> names() {
        Set<String> names = new TreeSet<>(Search.CODE_POINTS);
        names.addAll(transaction.read(
                Query.ALL,
                () -> Sql.of("SELECT name FROM xqrest_database ORDER BY 1").strings(jdbc)));
        names.addAll(unregistered);
        return List.copyOf(names);
    }

    public boolean has(String name) {
        return unregistered.contains(name)
                || transaction.read(new Query.InDirectory(folder(name)), () -> isRegistered(name));
    }

    private boolean isRegistered(String name) {
        return !Sql.of("SELECT name FROM xqrest_database WHERE name = ?", name)
                .strings(jdbc)
                .isEmpty();
    }

    /** The name has to have passed {@link Documents#checkName}. */
    public void add(String name) {
        transaction.lock(locks -> locks.writeFolder(folder(name)));
        transaction.changing(() -> unregistered.add(name));
    }

    public void remove(String name) {
        transaction.lock(locks -> {
            locks.readFolder(folder(name), true);
            locks.writeFolder(folder(name));
        });
        unregistered.remove(name);
        transaction.changing(() -> jdbc.update("DELETE FROM xqrest_database WHERE name = ?", name));
    }

    Set<String> unregistered() {
        return Set.copyOf(unregistered);
    }

    void setUnregistered(Set<String> names) {
        unregistered.clear();
        unregistered.addAll(names);
    }

    void register() {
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
