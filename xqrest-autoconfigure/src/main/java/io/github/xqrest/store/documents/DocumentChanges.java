package io.github.xqrest.store.documents;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.store.CheckedDocument;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.sql.DatabaseSettings;
import io.github.xqrest.store.sql.Sql;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * Makes the changes of one transaction: locks, writes the rows, and records each change in the write set.
 *
 * @param beforeChanging is given the versions that are about to be replaced or deleted
 */
public record DocumentChanges(
        StoreTransaction transaction,
        DocumentRows rows,
        DocumentReader reader,
        Consumer<List<WriteSet.Version>> beforeChanging) {

    public CheckedDocument check(String uri, Content content, @Nullable Collection<String> collections) {
        Documents.checkName(uri);
        requireNonNullElse(collections, List.<String>of()).forEach(Documents::checkName);
        return new CheckedDocument(uri, content, content.parse(uri, transaction.xml()), collections);
    }

    public String put(CheckedDocument document) {
        return write(document, rows.lock(document.uri(), requireNonNullElse(document.collections(), List.of())));
    }

    public boolean changeCollections(String uri, Function<Set<String>, Collection<String>> change) {
        WriteSet.Version old = rows.lock(uri, List.of());
        if (old == null) {
            return false;
        }
        Collection<String> collections = change.apply(old.collections());
        collections.forEach(Documents::checkName);
        transaction.lock(locks -> collections.forEach(locks::writeCollection));
        beforeChanging.accept(List.of(old));
        return transaction.write(() -> {
            reader.writeSet().add(rows.changeCollections(old, collections));
            return true;
        });
    }

    private String write(CheckedDocument document, WriteSet.@Nullable Version old) {
        beforeChanging.accept(old == null ? List.of() : List.of(old));
        return transaction.write(() -> {
            WriteSet.Change change = rows.write(old, document);
            Entry entry = requireNonNull(change.after()).entry();
            reader.writeSet().add(change);
            reader.forget(entry.uri());
            if (old != null) {
                reader.trees().noteRemoved(old.entry());
            }
            reader.trees().noteWritten(entry, document);
            return entry.revision();
        });
    }

    /** @param document the updated version of the revision that was read; null to delete it */
    public void writeBack(DocumentHome.Stored home, @Nullable NodeInfo document) {
        String uri = home.uri();
        WriteSet.Version old = rows.lock(uri, List.of());
        if (old == null) {
            return;
        }
        if (!old.entry().revision().equals(home.revision())) {
            // The read lock has kept others out, so this transaction has replaced the document itself. It is no
            // conflict to retry.
            throw QueryException.of(
                    "xqrest:stale",
                    "An update has its target in " + uri + ", which has been replaced since the target was read.");
        }
        if (document == null) {
            deleteLocked(List.of(old));
        } else {
            Nodes.rootElement(document, uri);
            write(check(uri, Content.ofXml(document, old.entry().mediaType(), transaction.xml()), null), old);
        }
    }

    /** Deletes the matches of a query whose URIs are not spared, a batch at a time, and returns how many there were. */
    public int delete(Query query, List<Entry> matches, Set<String> spared) {
        Query place = query.place();
        int deleted = 0;
        for (int from = 0; from < matches.size(); from += Sql.MAX_ARRAY_SIZE) {
            Watchdog.unwindIfStopped();
            List<Entry> batch = matches.subList(from, Math.min(matches.size(), from + Sql.MAX_ARRAY_SIZE)).stream()
                    .filter(entry -> !spared.contains(entry.uri()))
                    .toList();
            batch.forEach(entry -> DatabaseSettings.checkMatch(entry, entry.isAt(place, collection -> true)));
            deleted += batch.isEmpty() ? 0 : deleteLocked(rows.lock(batch));
        }
        return deleted;
    }

    private int deleteLocked(List<WriteSet.Version> locked) {
        beforeChanging.accept(locked);
        return transaction.write(() -> {
            rows.delete(locked).forEach(reader.writeSet()::add);
            for (WriteSet.Version old : locked) {
                reader.forget(old.entry().uri());
                reader.trees().noteRemoved(old.entry());
            }
            return locked.size();
        });
    }
}
