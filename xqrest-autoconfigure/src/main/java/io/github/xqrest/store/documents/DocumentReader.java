package io.github.xqrest.store.documents;

import static java.util.Objects.requireNonNull;
import static org.springframework.util.CollectionUtils.firstElement;

import io.github.xqrest.engine.Diagnostics;
import io.github.xqrest.engine.Values;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.ScanCounts;
import io.github.xqrest.store.StoredDocument;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.sql.Sql;
import io.github.xqrest.work.DatabaseException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/** Reads single documents, and the entries of listed ones, for one transaction. */
public final class DocumentReader {
    private final StoreTransaction transaction;
    private final TransactionTrees trees;
    private final WriteSet writeSet;
    private final ScanCounts scanned;
    private final Map<String, Entry> byUri = new HashMap<>();

    /** @param scanned counts the documents that are parsed because no index has narrowed their collection */
    public DocumentReader(StoreTransaction transaction, TransactionTrees trees, WriteSet writeSet, ScanCounts scanned) {
        this.transaction = transaction;
        this.trees = trees;
        this.writeSet = writeSet;
        this.scanned = scanned;
    }

    public @Nullable Entry entry(String uri) {
        return firstElement(transaction.read(new Query.HasUri(uri), lookUp(List.of(uri))));
    }

    /** Returns a statement that finds the documents that exist, in the order of the URIs. */
    private Supplier<List<Entry>> lookUp(List<String> uris) {
        String which = uris.size() == 1 ? "d.uri = ?" : "d.uri IN (?" + ", ?".repeat(uris.size() - 1) + ")";
        Sql select = new Sql("SELECT " + Entries.COLUMNS + " FROM xqrest_document d WHERE " + which, List.copyOf(uris));
        return () -> select.query(transaction.lookups(), (row, number) -> Entries.of(row, 0)).stream()
                .filter(entry -> uris.contains(entry.uri()))
                .sorted(Comparator.comparing(entry -> uris.indexOf(entry.uri())))
                .toList();
    }

    public @Nullable StoredDocument stored(String uri) {
        return firstElement(transaction.read(
                new Query.HasUri(uri),
                () -> ContentRows.fetch(Sql.of("d.uri = ?", uri), transaction.platform(), transaction.jdbc()),
                all -> all.stream().map(StoredDocument::entry).toList()));
    }

    public @Nullable GroundedValue getFirst(List<String> uris) {
        Entry entry = byUri.get(uris.get(0));
        if (entry == null) {
            Query scope = uris.size() == 1
                    ? new Query.HasUri(uris.get(0))
                    : new Query.Or(Values.each(uris, Query.HasUri::new));
            List<Entry> found = transaction.read(scope, lookUp(uris));
            found.forEach(one -> byUri.put(one.uri(), one));
            entry = firstElement(found);
        }
        return entry == null ? null : trees.get(entry);
    }

    /** Returns the entries of listed documents, as of a position in the write set. */
    List<Entry> entries(List<Long> ids, Query scope, int asOf) {
        Sql select =
                Sql.of("SELECT " + Entries.COLUMNS + " FROM xqrest_document d WHERE ?", ContentRows.including(ids));
        Map<Long, Entry> current = transaction.read(
                scope,
                () -> {
                    Map<Long, Entry> rows = new HashMap<>();
                    select.query(transaction.lookups(), (row, number) -> Entries.of(row, 0))
                            .forEach(entry -> rows.put(entry.id(), entry));
                    return rows;
                },
                rows -> Entries.digest(
                        ids.stream().map(rows::get).filter(Objects::nonNull).toList()));
        return Values.each(ids, id -> {
            WriteSet.Change change = writeSet.firstChangeOf(id, asOf);
            Entry entry = change != null ? requireNonNull(change.before()).entry() : current.get(id);
            if (entry == null) {
                throw transaction.fail(DatabaseException.staleRead());
            }
            return entry;
        });
    }

    public List<String> collectionsOf(String uri) {
        Sql select = Sql.of(
                "SELECT c.name FROM xqrest_document d JOIN xqrest_collection c ON c.document_id = d.id WHERE d.uri = ? ORDER BY ?",
                uri,
                transaction.platform().byCodePoints(Sql.of("c.name")));
        return transaction.read(new Query.HasUri(uri), () -> select.strings(transaction.jdbc()));
    }

    /** Runs a search that selects {@link Entries#COLUMNS} and a score. A long list can be read only until shortly after the transaction has ended. */
    public List<Entry> spool(Sql search) {
        SpooledEntries entries = new SpooledEntries(trees.spillFile());
        search.forEach(transaction.jdbc(), row -> entries.append(Entries.of(row, row.getDouble(Entries.NEXT))));
        return entries;
    }

    /** Forgets which revision a URI had, because the transaction has changed it. */
    void forget(String uri) {
        byUri.remove(uri);
    }

    /** Called at a rollback to a savepoint. */
    public void forgetAll() {
        byUri.clear();
    }

    public WriteSet writeSet() {
        return writeSet;
    }

    TransactionTrees trees() {
        return trees;
    }

    void countScanned() {
        Diagnostics diagnostics = transaction.diagnostics();
        scanned.count(diagnostics.route());
        if (diagnostics.profiler() != null) {
            diagnostics.profiler().noteScanned();
        }
    }
}
