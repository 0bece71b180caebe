package io.github.xqrest.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.index.Index;
import io.github.xqrest.store.index.IndexCatalog;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The document store within one transaction. It reads its own writes, and gives the same node for the same document. */
public final class Documents {
    private static final int LONGEST_NAME = 600;
    private static final int LISTS_KEPT = 32;

    private final Transaction transaction;
    private final Database database;
    private final Xml xml;
    private final Platform platform;
    private final DocumentRows rows;
    private final DatabaseNames databases;
    private final TransactionTrees trees;
    private final WriteSet writeSet = new WriteSet();
    private final Relocations relocations = new Relocations();
    private final CollectionVersions.View versions;
    private final Listings listings;
    private final Map<String, Entry> byUri = new HashMap<>();

    /** Lists that have been asked for since the last write. */
    private final Map<Query, StoredDocuments> lists = new HashMap<>();

    private final Set<Query> placesListed = new HashSet<>();
    private final List<StoredDocuments> searchesToRun = new ArrayList<>();
    private final Set<Long> found = new HashSet<>();

    public record Stored(Entry entry, Content content) {
        TreeCache.Parsed parse(Xml xml) {
            try {
                return new TreeCache.Parsed(entry, content.parse(entry.uri(), xml), content.bytes().length, xml);
            } catch (QueryException damaged) {
                // Under the parser's own code it would count as a document that is not there.
                throw damaged.code().hasURI(NamespaceUri.ERR)
                        ? QueryException.of(
                                "xqrest:unreadable",
                                "The stored document " + entry.uri() + " is damaged. " + damaged.description())
                        : damaged;
            }
        }
    }

    /**
     * A document that is known to be fit for storing.
     *
     * @param collections null to keep those it has
     */
    public record Checked(
            String uri,
            Content content,
            GroundedValue value,
            @Nullable Collection<String> collections) {}

    /** How far the transaction had got at a savepoint. */
    record Mark(int changes, int moves, Set<String> newDatabases) {
        static final Mark START = new Mark(0, 0, Set.of());
    }

    Documents(Transaction transaction, Database database) {
        this.transaction = transaction;
        this.database = database;
        this.xml = transaction.xml();
        this.platform = database.platform();
        this.versions = database.versions().new View();
        this.listings = new Listings(transaction, database, versions);
        this.rows = new DocumentRows(transaction, database, versions);
        this.databases = new DatabaseNames(transaction, database.lookups(), platform);
        this.trees = new TransactionTrees(transaction, database);
    }

    public Search search() {
        return new Search(transaction, this, platform, database.indexes());
    }

    public DatabaseNames databases() {
        return databases;
    }

    public @Nullable Entry entry(String uri) {
        return first(transaction.read(new Query.HasUri(uri), lookUp(List.of(uri))));
    }

    /** Finds those that exist, in the order of the URIs. */
    private Supplier<List<Entry>> lookUp(List<String> uris) {
        String which = uris.size() == 1 ? "d.uri = ?" : "d.uri IN (?" + ", ?".repeat(uris.size() - 1) + ")";
        Sql select = new Sql("SELECT " + Entry.COLUMNS + " FROM xqrest_document d WHERE " + which, List.copyOf(uris));
        return () -> select.query(database.lookups(), (row, number) -> Entry.of(row, 0)).stream()
                .sorted(Comparator.comparing(entry -> uris.indexOf(entry.uri())))
                .toList();
    }

    private static <T> @Nullable T first(List<T> found) {
        return found.isEmpty() ? null : found.get(0);
    }

    /** The stored bytes, unparsed; null if there is no such document. */
    public @Nullable Stored stored(String uri) {
        return first(transaction.read(
                new Query.HasUri(uri),
                () -> ContentRows.fetch(Sql.of("d.uri = ?", uri), platform, transaction.jdbc()),
                all -> all.stream().map(Stored::entry).toList()));
    }

    /** The parsed document, the same node each time; null if there is none. */
    public @Nullable GroundedValue get(String uri) {
        return getFirst(List.of(uri));
    }

    /** Like {@link #get} of each URI until there is a document, with one statement. */
    @Nullable
    GroundedValue getFirst(List<String> uris) {
        Entry entry = byUri.get(uris.get(0));
        if (entry == null) {
            Query scope = uris.size() == 1
                    ? new Query.HasUri(uris.get(0))
                    : new Query.Or(Values.each(uris, Query.HasUri::new));
            List<Entry> found = transaction.read(scope, lookUp(uris));
            found.forEach(one -> byUri.put(one.uri(), one));
            entry = first(found);
        }
        return entry == null ? null : trees.get(entry);
    }

    /** The matching documents by URI, or by relevance if the query has words. They are read when they are needed. */
    public GroundedValue find(Query query) {

        if (lists.size() > LISTS_KEPT) {
            lists.clear();
        }
        return lists.computeIfAbsent(query, key -> {
            StoredDocuments list = new StoredDocuments(this, query);
            if (query.isPlace()) {
                placesListed.add(query);
            } else {
                searchesToRun.add(list);
            }
            return list;
        });
    }

    public GroundedValue find(Query query, List<Search.Order> orders) {
        StoredDocuments list =
                new StoredDocuments(this, query).inOrder(search().page(query, orders, 0, Integer.MAX_VALUE));
        searchesToRun.add(list);
        return list;
    }

    /** The values of a page of search results, by URI. */
    public Map<String, GroundedValue> values(List<Entry> entries) {
        DocumentCursor page = DocumentCursor.of(this, Query.ALL, writeSet.now(), entries, false);
        return IntStream.range(0, entries.size())
                .boxed()
                .collect(Collectors.toMap(at -> entries.get(at).uri(), page::value));
    }

    /** Documents that have been listed, as they were at a moment of the journal. */
    List<Entry> entries(List<Long> ids, Query scope, int asOf) {
        Sql select = Sql.of("SELECT " + Entry.COLUMNS + " FROM xqrest_document d WHERE ?", ContentRows.including(ids));
        Map<Long, Entry> current = transaction.read(
                scope,
                () -> {
                    Map<Long, Entry> rows = new HashMap<>();
                    select.query(database.lookups(), (row, number) -> Entry.of(row, 0))
                            .forEach(entry -> rows.put(entry.id(), entry));
                    return rows;
                },
                rows -> Entry.digest(
                        ids.stream().map(rows::get).filter(Objects::nonNull).toList()));
        return Values.each(ids, id -> {
            WriteSet.Change change = writeSet.firstOf(id, asOf);
            Entry entry = change != null ? requireNonNull(change.before()).entry() : current.get(id);
            if (entry == null) {
                throw transaction.fail(StoreException.changed());
            }
            return entry;
        });
    }

    WriteSet writeSet() {
        return writeSet;
    }

    Relocations relocations() {
        return relocations;
    }

    TransactionTrees trees() {
        return trees;
    }

    Listings listings() {
        return listings;
    }

    KeySearch keySearch(Query place) {
        return new KeySearch(transaction, database, place);
    }

    IndexCatalog indexes() {
        return transaction.indexes();
    }

    void want(Collection<? extends Index> indexes) {
        database.indexes().want(indexes);
    }

    void countScanned() {
        database.countScanned();
    }

    /** Raises whatever could be wrong with a document, and changes nothing. Parsing proves that it can be read back. */
    public Checked check(String uri, Content content, @Nullable Collection<String> collections) {
        checkName(uri);
        requireNonNullElse(collections, List.<String>of()).forEach(Documents::checkName);
        return new Checked(uri, content, content.parse(uri, xml), collections);
    }

    /**
     * Stores a document, and returns its new revision.
     *
     * @param collections null to keep those it has
     */
    public String put(String uri, Content content, @Nullable Collection<String> collections) {
        return put(check(uri, content, collections));
    }

    public String put(Checked document) {
        return write(document, lock(document.uri, requireNonNullElse(document.collections, List.of())));
    }

    /** The revision stays, so that updates which are pending still apply. Returns whether there is such a document. */
    public boolean changeCollections(String uri, Function<Set<String>, Collection<String>> change) {
        WriteSet.Version old = lock(uri, List.of());
        if (old == null) {
            return false;
        }
        Collection<String> collections = change.apply(old.collections());
        collections.forEach(Documents::checkName);
        transaction.lock(locks -> collections.forEach(locks::writeCollection));
        beforeChanging(List.of(old));
        atomically(() -> writeSet.add(rows.move(old, collections)));
        return true;
    }

    /** Writes of which some must not stay without the others, even if the error is caught. */
    public void atomically(Runnable writes) {
        transaction.changing(() -> {
            writes.run();
            return true;
        });
    }

    private WriteSet.@Nullable Version lock(String uri, Collection<String> newCollections) {
        List<WriteSet.Version> existing = rows.lock(List.of(uri), newCollections);
        return existing.isEmpty() ? null : existing.get(0);
    }

    private String write(Checked document, WriteSet.@Nullable Version old) {
        beforeChanging(old == null ? List.of() : List.of(old));
        return transaction.changing(() -> {
            WriteSet.Change change = rows.write(old, document);
            Entry entry = requireNonNull(change.after()).entry();
            writeSet.add(change);
            byUri.remove(entry.uri());
            database.trees().keep(new TreeCache.Parsed(entry, document.value, document.content.bytes().length, xml));
            return entry.revision();
        });
    }

    /** @param document the updated version of the revision that was read; null to delete it */
    void replace(DocumentHome.Stored home, @Nullable NodeInfo document) {
        String uri = home.uri();
        WriteSet.Version old = lock(uri, List.of());
        if (old == null) {
            return;
        }
        if (!old.entry().revision().equals(home.revision())) {
            throw QueryException.of(
                    "xqrest:stale",
                    "An update has its target in " + uri + ", which has been replaced since the target was read.");
        }
        if (document == null) {
            delete(List.of(old));
        } else {
            Nodes.rootElement(document, uri);
            write(check(uri, Content.ofXml(document, old.entry().mediaType(), xml), null), old);
        }
    }

    /** Deletes the matching documents, and returns how many there were. */
    public int delete(Query query) {
        List<String> uris = search().entries(query).stream().map(Entry::uri).toList();
        return uris.isEmpty() ? 0 : delete(rows.lock(uris, List.of()));
    }

    private int delete(List<WriteSet.Version> locked) {
        beforeChanging(locked);
        return transaction.changing(() -> {
            for (WriteSet.Version old : locked) {
                writeSet.add(rows.delete(old));
                byUri.remove(old.entry().uri());
            }
            return locked.size();
        });
    }

    /** Lists that were asked for before a write must not show it. The journal tells what a place held, but not what a search found. */
    private void beforeChanging(List<WriteSet.Version> old) {
        runSearches();
        lists.clear();
        trees.putAside(old.stream()
                .filter(version -> found.contains(version.entry().id())
                        || placesListed.stream().anyMatch(version::isIn))
                .map(WriteSet.Version::entry)
                .toList());
    }

    void runSearches() {
        searchesToRun.forEach(list -> list.members().ids().forEach(found::add));
        searchesToRun.clear();
    }

    /** For a savepoint. Lists from before it are not given out again, so that none is read under it. */
    Mark mark() {
        lists.clear();
        return new Mark(writeSet.now(), relocations.count(), databases.unregistered());
    }

    /** Forgets what has been read and written since. The stamps stay changed, which only costs a new listing. */
    void rollBackTo(Mark mark) {
        writeSet.truncate(mark.changes);
        relocations.truncate(mark.moves);
        databases.setUnregistered(mark.newDatabases);
        rows.forgetIndexes();
        byUri.clear();
        lists.clear();
        searchesToRun.clear();
    }

    public List<String> collectionsOf(String uri) {
        Sql select = Sql.of(
                "SELECT c.name FROM xqrest_document d JOIN xqrest_collection c ON c.document_id = d.id WHERE d.uri = ? ORDER BY ?",
                uri,
                platform.byCodePoints(Sql.of("c.name")));
        return transaction.read(new Query.HasUri(uri), () -> select.strings(transaction.jdbc()));
    }

    void beforeCommit() {
        databases.register();
        versions.write();
    }

    void close() {
        trees.close();
    }

    public static void checkName(String name) {
        if (name.isEmpty() || name.length() > LONGEST_NAME) {
            throw new StoreException(
                    400,
                    "A document's URI, or the name of a collection, must have 1 to " + LONGEST_NAME + " characters.",
                    null);
        }
    }
}
