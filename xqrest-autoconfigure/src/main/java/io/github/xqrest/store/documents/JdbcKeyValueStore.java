package io.github.xqrest.store.documents;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.store.Documents;
import io.github.xqrest.store.KeyValueStore;
import io.github.xqrest.store.KeyValueStore.Space;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.sql.Sql;
import io.github.xqrest.work.DatabaseException;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** Keeps values in {@code xqrest_value}. Each is locked like a document, in a folder whose name no XML can have. */
public record JdbcKeyValueStore(StoreTransaction transaction) implements KeyValueStore {

    @Override
    public byte @Nullable [] get(Space space, String key) {
        Sql select = Sql.of("SELECT content FROM xqrest_value WHERE space = ? AND name = ?", space.name(), key);
        List<ByteBuffer> found = transaction.read(
                new Query.HasUri(lockOf(space, key)),
                () -> select.query(transaction.lookups(), (row, number) -> ByteBuffer.wrap(row.getBytes(1))));
        return found.isEmpty() ? null : found.get(0).array();
    }

    @Override
    public void put(Space space, String key, byte @Nullable [] value) {
        if (key.length() > Documents.LONGEST_NAME) {
            throw new DatabaseException(
                    DatabaseException.Reason.INVALID_INPUT,
                    "The key of a stored value can have at most " + Documents.LONGEST_NAME + " characters.",
                    null);
        }
        transaction.lock(locks -> locks.writeDocument(lockOf(space, key)));
        JdbcTemplate jdbc = transaction.lookups();
        transaction.write(() -> {
            jdbc.update("DELETE FROM xqrest_value WHERE space = ? AND name = ?", space.name(), key);
            return value == null
                    ? 0
                    : jdbc.update("INSERT INTO xqrest_value VALUES (?, ?, ?)", space.name(), key, value);
        });
    }

    @Override
    public List<String> keys(Space space) {
        Sql select = Sql.of("SELECT name FROM xqrest_value WHERE space = ?", space.name());
        return transaction.read(
                new Query.InDirectory(lockOf(space, "")),
                () -> select.strings(transaction.jdbc()).stream()
                        .sorted(Search.CODE_POINTS)
                        .toList());
    }

    @Override
    public void clear(Space space) {
        transaction.lock(locks -> {
            locks.readFolder(lockOf(space, ""), true);
            locks.writeFolder(lockOf(space, ""));
        });
        transaction.write(() -> transaction.jdbc().update("DELETE FROM xqrest_value WHERE space = ?", space.name()));
    }

    private static String lockOf(Space space, String key) {
        return "/\uFFFF" + space + "/" + URLEncoder.encode(key, UTF_8);
    }
}
