package io.github.xqrest.store.jdbc;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.DeployedFiles;
import io.github.xqrest.fulltext.TextSettings;
import io.github.xqrest.store.CheckedDocument;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.DatabaseNames;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.KeyValueStore;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import io.github.xqrest.store.StoredDocument;
import io.github.xqrest.store.TextSearch;
import io.github.xqrest.store.collections.CollectionVersions;
import io.github.xqrest.store.collections.JdbcDatabaseNames;
import io.github.xqrest.store.collections.ListSources;
import io.github.xqrest.store.collections.Listings;
import io.github.xqrest.store.collections.OpenLists;
import io.github.xqrest.store.documents.DocumentChanges;
import io.github.xqrest.store.documents.DocumentCursor;
import io.github.xqrest.store.documents.DocumentReader;
import io.github.xqrest.store.documents.DocumentRows;
import io.github.xqrest.store.documents.JdbcKeyValueStore;
import io.github.xqrest.store.documents.Relocations;
import io.github.xqrest.store.documents.TransactionTrees;
import io.github.xqrest.store.documents.WriteSet;
import io.github.xqrest.store.fulltext.TextIndexes;
import io.github.xqrest.store.index.Indexes;
import io.github.xqrest.store.index.TransactionIndexes;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.query.IndexVisibility;
import io.github.xqrest.store.query.SqlSearch;
import io.github.xqrest.store.query.TransactionTextSearch;
import io.github.xqrest.store.sql.Sql;
import io.github.xqrest.transaction.TransactionParticipant;
import io.github.xqrest.work.UnitOfWork;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The store as one unit of work sees it. Wires the parts for one transaction, and takes part in the commit on their behalf. */
final class JdbcDocuments implements Documents, TransactionParticipant {
    private final UnitOfWork work;
    private final StoreTransaction transaction;
    private final WriteSet writeSet = new WriteSet();
    private final Relocations relocations = new Relocations();
    private final Map<Object, Mark> marks = new IdentityHashMap<>(0);
    private final TransactionIndexes indexes;
    private final TransactionTrees trees;
    private final CollectionVersions.View versions;
    private final DocumentReader reader;
    private final DocumentRows rows;
    private final Listings listings;
    private final TextIndexes textIndexes;
    private final IndexVisibility words;
    private final OpenLists lists;
    private final DocumentChanges changes;
    private final JdbcDatabaseNames databases;

    /** The state of the transaction at a savepoint. */
    private record Mark(int changes, int moves, Set<String> newDatabases) {}

    JdbcDocuments(UnitOfWork work, StoreTransaction transaction, Indexes allIndexes, StoreParts shared) {
        this.work = work;
        this.transaction = transaction;
        this.indexes = new TransactionIndexes(allIndexes, transaction, work);
        this.trees = new TransactionTrees(transaction, shared.trees());
        this.versions = shared.versions().new View();
        this.reader = new DocumentReader(transaction, trees, writeSet, shared.scanned());
        this.rows = new DocumentRows(transaction, indexes.all(), versions::note);
        this.textIndexes = shared.words();
        this.words = new IndexVisibility(transaction, reader, indexes, textIndexes);
        this.listings = new Listings(transaction, shared.listings(), versions);
        this.lists = new OpenLists(new ListSources(transaction, reader, listings, this::search, indexes), trees);
        this.changes = new DocumentChanges(transaction, rows, reader, lists::beforeChanging);
        this.databases = new JdbcDatabaseNames(transaction);
        transaction.beforeCommit(databases::register);
        transaction.beforeCommit(versions::write);
        transaction.afterCompletion(() -> {
            versions.ended(databases.hasRemovedAny());
            textIndexes.afterWrites(rows.changes(), rows.bytesWritten());
        });
    }

    StoreTransaction transaction() {
        return transaction;
    }

    /** Returns a new instance for each caller, because a search caches what it has tested in memory. */
    @Override
    public Search search() {
        return new SqlSearch(transaction, reader, indexes, words);
    }

    @Override
    public TextSearch text() {
        return new TransactionTextSearch(transaction, words, this::search, lists::of);
    }

    @Override
    public TextSettings textSettings() {
        return textIndexes.settings();
    }

    @Override
    public DatabaseNames databases() {
        return databases;
    }

    @Override
    public KeyValueStore keyValues() {
        return new JdbcKeyValueStore(transaction);
    }

    @Override
    public @Nullable Entry entry(String uri) {
        return reader.entry(uri);
    }

    @Override
    public @Nullable StoredDocument stored(String uri) {
        return reader.stored(uri);
    }

    @Override
    public @Nullable GroundedValue getFirst(List<String> uris) {
        return reader.getFirst(uris);
    }

    @Override
    public Map<String, GroundedValue> values(List<Entry> entries) {
        DocumentCursor page = DocumentCursor.of(reader, Query.ALL, writeSet.position(), entries, false);
        return IntStream.range(0, entries.size())
                .boxed()
                .collect(Collectors.toMap(at -> entries.get(at).uri(), page::value));
    }

    @Override
    public void forEachStored(List<Entry> entries, Consumer<StoredDocument> action) {
        trees.forEachStored(entries, action);
    }

    @Override
    public GroundedValue find(Query query) {
        return lists.find(query);
    }

    @Override
    public GroundedValue find(Query query, List<Search.Order> orders) {
        return lists.find(query, orders);
    }

    @Override
    public List<String> uris(Query place) {
        return Values.lazily(search().entries(listings.pruned(place)), Entry::uri);
    }

    @Override
    public List<String> collectionsOf(String uri) {
        return reader.collectionsOf(uri);
    }

    @Override
    public CheckedDocument check(String uri, Content content, @Nullable Collection<String> collections) {
        return changes.check(uri, content, collections);
    }

    @Override
    public String put(CheckedDocument document) {
        return changes.put(document);
    }

    @Override
    public boolean changeCollections(String uri, Function<Set<String>, Collection<String>> change) {
        return changes.changeCollections(uri, change);
    }

    @Override
    public void transfer(String from, String to, Content content, boolean moving, @Nullable List<String> collections) {
        Entry entry = entry(from);
        DocumentHome.Stored home =
                new DocumentHome.Stored(from, entry == null ? DeployedFiles.REVISION : entry.revision());
        NodeInfo draft = work.updates().draftOf(home);
        if (draft != null) {
            Nodes.rootElement(draft, from);
        }
        List<String> kept = moving ? collectionsOf(from) : collections;
        String revision =
                put(to, draft == null ? content : Content.ofXml(draft, content.mediaType(), transaction.xml()), kept);
        // Only a document that the query has read, or can still read from a list, can be the target of an update.
        if (moving
                && (entry == null
                        || draft != null
                        || trees.isInUse(entry)
                        || relocations.leadTo(home)
                        || writeSet.follows(new WriteSet.Version(entry, Set.copyOf(requireNonNull(kept)))))) {
            relocations.add(home, new DocumentHome.Stored(to, revision), draft);
        }
    }

    /** Updating a deployed file stores a document that hides the file. Deleting it stores a tombstone. */
    @Override
    public void writeBack(DocumentHome.Stored read, @Nullable NodeInfo updated) {
        DocumentHome.Stored home = relocations.destination(read, updated);
        if (home == null) {
            return;
        }
        String removal = DeployedFiles.tombstoneOf(home.uri());
        if (!home.revision().equals(DeployedFiles.REVISION) || entry(home.uri()) != null) {
            changes.writeBack(home, updated);
        } else if (updated == null) {
            put(removal, Content.MARKER, null);
        } else if (entry(removal) == null) {
            put(home.uri(), Content.of(updated, home.uri(), transaction.xml()), null);
        }
    }

    @Override
    public int deleteExcept(Query query, Set<String> spared) {
        List<Entry> matches = search().entries(query);
        return matches.size() <= Sql.MAX_ARRAY_SIZE
                ? changes.delete(query, matches, spared)
                : transaction.write(() -> changes.delete(query, matches, spared));
    }

    @Override
    public void atomically(Runnable writes) {
        transaction.write(() -> {
            writes.run();
            return true;
        });
    }

    @Override
    public void onNewExpectations() {
        transaction.upgradeIfNeeded();
    }

    /** Runs the lazy searches now. Later they might take their locks under a savepoint that the Java code rolls back to. */
    @Override
    public void beforeJava() {
        lists.runSearches();
    }

    @Override
    public void savepoint(Object savepoint) {
        lists.savepoint();
        marks.put(savepoint, new Mark(writeSet.position(), relocations.count(), databases.unregistered()));
        transaction.savepoint(savepoint);
    }

    /** The versions of collections stay changed, which only costs a new listing. */
    @Override
    public void savepointRollback(Object savepoint) {
        Mark mark = marks.getOrDefault(savepoint, new Mark(0, 0, Set.of()));
        writeSet.truncate(mark.changes);
        relocations.truncate(mark.moves);
        databases.setUnregistered(mark.newDatabases);
        rows.resetIndexWriter();
        indexes.forgetCatalog();
        reader.forgetAll();
        lists.savepointRollback();
        transaction.savepointRollback(savepoint);
    }

    /** Writes go through the {@link SqlTransaction}, which reports them. */
    @Override
    public boolean hasWritten() {
        return false;
    }

    @Override
    public void prepare() {
        transaction.checkCanCommit();
    }

    @Override
    public void commit() {
        words.end();
        trees.end(true);
        transaction.end(true);
    }

    @Override
    public void rollBack() {
        words.end();
        trees.end(false);
        transaction.end(false);
    }
}
