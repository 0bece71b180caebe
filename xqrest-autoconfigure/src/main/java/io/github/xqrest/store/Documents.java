package io.github.xqrest.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.Xml;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The document store within one transaction. It reads its own writes, and gives the same node for the same document. */
public final class Documents {
    private static final int LONGEST_NAME = 600;
    /** Few enough that documents which are only put aside do not fill the memory on their way. */
    private static final int PUT_ASIDE_AT_ONCE = 50;

    private final Transaction transaction;
    private final Database database;
    private final Xml xml;
    private final Platform platform;
    private final Indexer indexer;
    private final DocumentRows rows;
    private final Databases databases;
    private final Superseded superseded;
    private final Map<String, Database.Parsed> read = new HashMap<>();
    /** The revision that this transaction has left each in; the empty string if it has deleted it. */
    private final Map<String, String> written = new HashMap<>();

    private final List<StoredDocuments> newLists = new ArrayList<>();
    private final Set<String> listedRevisions = new HashSet<>();

    public record Stored(Entry entry, Content content) {
        Database.Parsed parse(Xml xml) {
            try {
                return new Database.Parsed(entry, content.parse(entry.uri(), xml), content.bytes().length, xml);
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

    Documents(Transaction transaction, Database database) {
        this.transaction = transaction;
        this.database = database;
        this.xml = transaction.xml();
        this.platform = database.platform();
        this.indexer = new Indexer(transaction.jdbc(), platform);
        this.rows = new DocumentRows(transaction, database.lookups(), platform, indexer);
        this.databases = new Databases(transaction, database.lookups(), platform);
        this.superseded = new Superseded(xml);
    }

    public Search search() {
        return new Search(transaction, platform, indexer);
    }

    public Databases databases() {
        return databases;
    }

    public @Nullable Entry entry(String uri) {
        List<Entry> found = transaction.read(
                new Query.HasUri(uri),
                () -> Sql.of("SELECT " + Entry.COLUMNS + " FROM xqrest_document d WHERE d.uri = ?", uri)
                        .query(database.lookups(), (row, number) -> Entry.of(row, 0)));
        return found.isEmpty() ? null : found.get(0);
    }

    /** The stored bytes, unparsed; null if there is no such document. */
    public @Nullable Stored stored(String uri) {
        List<Stored> found = transaction.read(
                new Query.HasUri(uri),
                () -> fetch(Sql.of("d.uri = ?", uri)),
                all -> all.stream().map(Stored::entry).toList());
        return found.isEmpty() ? null : found.get(0);
    }

    /** The parsed document, the same node each time; null if there is none. */
    public @Nullable GroundedValue get(String uri) {
        Database.Parsed known = read.get(uri);
        if (known == null) {
            Entry entry = entry(uri);
            known = entry == null ? null : resolve(List.of(entry)).get(uri);
        }
        return known == null ? null : remember(known);
    }

    /** The matching documents by URI, or by relevance if the query has words. They are read when they are needed. */
    public GroundedValue find(Query query) {
        StoredDocuments documents = new StoredDocuments(this, query);
        newLists.add(documents);
        return documents;
    }

    /** The cache may drop a document and parse it again, but updates must all meet in one tree. */
    GroundedValue remember(Database.Parsed parsed) {
        Entry entry = parsed.entry();
        // A list from before this transaction's own write still has the old document.
        boolean current = written.getOrDefault(entry.uri(), entry.revision()).equals(entry.revision());
        return (current ? requireNonNullElse(read.putIfAbsent(entry.uri(), parsed), parsed) : parsed).value();
    }

    /** Parses what no cache has, with one statement. The entries have been read, so their documents cannot have changed. */
    Map<String, Database.Parsed> resolve(List<Entry> entries) {
        Map<String, Database.Parsed> found = new HashMap<>();
        Map<String, String> missing = new HashMap<>();
        for (Entry entry : entries) {
            Database.Parsed known = known(entry);
            if (known != null) {
                found.put(entry.uri(), known);
            } else {
                missing.put(entry.uri(), entry.revision());
            }
        }
        for (Stored stored : missing.isEmpty() ? List.<Stored>of() : fetch(List.copyOf(missing.keySet()))) {
            if (missing.remove(stored.entry.uri(), stored.entry.revision())) {
                Database.Parsed parsed = stored.parse(xml);
                database.keep(parsed);
                found.put(stored.entry.uri(), parsed);
            }
        }
        if (!missing.isEmpty()) {
            throw transaction.doomedBy(StoreException.changed());
        }
        return found;
    }

    private Database.@Nullable Parsed known(Entry entry) {
        Database.Parsed own = read.get(entry.uri());
        if (own != null && own.entry().revision().equals(entry.revision())) {
            return own;
        }
        Database.Parsed old = superseded.get(entry);
        return old != null ? old : database.cached(entry, xml);
    }

    /** The values of a page of search results, by URI. */
    public Map<String, GroundedValue> values(List<Entry> entries) {
        return resolve(entries).entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getKey, found -> remember(found.getValue())));
    }

    private List<Stored> fetch(List<String> uris) {
        return fetch(uris.size() == 1 ? Sql.of("d.uri = ?", uris.get(0)) : platform.isAmong("d.uri", uris));
    }

    private List<Stored> fetch(Sql condition) {
        return transaction.guarded(() -> Sql.of(
                        "SELECT " + Entry.COLUMNS + ", d.content FROM xqrest_document d WHERE ?", condition)
                .query(transaction.jdbc(), (row, number) -> {
                    Entry entry = Entry.of(row, 0);
                    return new Stored(entry, new Content(entry.kind(), entry.mediaType(), row.getBytes(6)));
                }));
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

    private @Nullable Entry lock(String uri, Collection<String> newCollections) {
        List<Entry> existing = rows.lock(List.of(uri), newCollections);
        return existing.isEmpty() ? null : existing.get(0);
    }

    private String write(Checked document, @Nullable Entry old) {
        beforeChanging(old == null ? List.of() : List.of(old));
        transaction.changing(() -> {
            Entry entry = rows.write(old, document);
            written.put(entry.uri(), entry.revision());
            read.remove(entry.uri());
            database.keep(new Database.Parsed(entry, document.value, document.content.bytes().length, xml));
        });
        return requireNonNull(written.get(document.uri));
    }

    /** @param document the updated version of the revision that was read; null to delete it */
    void replace(DocumentHome.Stored home, @Nullable NodeInfo document) {
        String uri = home.uri();
        Entry old = lock(uri, List.of());
        if (old == null) {
            return;
        }
        if (!old.revision().equals(home.revision())) {
            throw QueryException.of(
                    "xqrest:stale",
                    "An update has its target in " + uri + ", which has been replaced since the target was read.");
        }
        if (document == null) {
            delete(List.of(old));
        } else {
            Nodes.rootElement(document, uri);
            write(
                    check(
                            uri,
                            new Content(
                                    Content.Kind.XML,
                                    old.mediaType(),
                                    xml.serialize(document).getBytes(UTF_8)),
                            null),
                    old);
        }
    }

    /** Deletes the matching documents, and returns how many there were. */
    public int delete(Query query) {
        List<String> uris = search().entries(query).stream().map(Entry::uri).toList();
        return uris.isEmpty() ? 0 : delete(rows.lock(uris, List.of()));
    }

    private int delete(List<Entry> locked) {
        beforeChanging(locked);
        transaction.changing(() -> locked.forEach(old -> {
            rows.delete(old);
            written.put(old.uri(), "");
            read.remove(old.uri());
        }));
        return locked.size();
    }

    /** Lists that were asked for before a write must not show it, so what they have of the old documents is put aside. */
    private void beforeChanging(List<Entry> old) {
        newLists.forEach(list -> list.entries().forEach(entry -> listedRevisions.add(entry.revision())));
        newLists.clear();
        List<String> unread = new ArrayList<>();
        for (Entry entry : old) {
            if (listedRevisions.remove(entry.revision())) {
                Database.Parsed known = read.get(entry.uri());
                if (known != null) {
                    superseded.keep(known);
                } else {
                    unread.add(entry.uri());
                }
            }
        }
        for (int from = 0; from < unread.size(); from += PUT_ASIDE_AT_ONCE) {
            fetch(unread.subList(from, Math.min(unread.size(), from + PUT_ASIDE_AT_ONCE)))
                    .forEach(superseded::keep);
        }
    }

    public List<String> collectionsOf(String uri) {
        Sql select = Sql.of(
                "SELECT c.name FROM xqrest_document d JOIN xqrest_collection c ON c.document_id = d.id WHERE d.uri = ? ORDER BY ?",
                uri,
                platform.byCodePoints(Sql.of("c.name")));
        return transaction.read(new Query.HasUri(uri), () -> select.strings(transaction.jdbc()));
    }

    void close() {
        superseded.close();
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
