package io.github.xqrest.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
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
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Collectors;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * The document store within one transaction. It remembers the revision of what it has read, and writes only over that
 * revision: of two requests that read and then write one document, the second gets 409.
 */
public final class Documents {
    private static final int LONGEST_NAME = 600;
    private static final int MOST_IN_LIST = 10_000;

    private final Transaction transaction;
    private final JdbcTemplate jdbc;
    private final JdbcTemplate lookups;
    private final Xml xml;
    private final Platform platform;
    private final Cache<String, Database.Parsed> cache;
    private final Indexer indexer;
    private final Map<String, Optional<String>> revisionsRead = new HashMap<>();
    private final Map<String, Database.Parsed> read = new HashMap<>();
    private final Set<String> written = new HashSet<>();
    private final List<StoredDocuments> unresolved = new ArrayList<>();

    public record Stored(Entry entry, Content content) {}

    Documents(Transaction transaction, JdbcTemplate lookups, Platform platform, Cache<String, Database.Parsed> cache) {
        this.transaction = transaction;
        this.jdbc = transaction.jdbc();
        this.lookups = lookups;
        this.xml = transaction.xml();
        this.platform = platform;
        this.cache = cache;
        this.indexer = new Indexer(jdbc, platform);
    }

    public Search search() {
        return new Search(transaction, platform, indexer);
    }

    public @Nullable Entry entry(String uri) {
        Entry entry = transaction
                .guarded(() -> Sql.of("SELECT " + Entry.COLUMNS + " FROM xqrest_document d WHERE d.uri = ?", uri)
                        .query(lookups, (row, number) -> Entry.of(row, 0)))
                .stream()
                .findFirst()
                .orElse(null);
        revisionsRead.putIfAbsent(uri, Optional.ofNullable(entry).map(Entry::revision));
        return entry;
    }

    /** The stored bytes, unparsed; null if there is no such document. */
    public @Nullable Stored stored(String uri) {
        Stored stored = fetch(new Query.HasUri(uri)).stream().findFirst().orElse(null);
        revisionsRead.putIfAbsent(uri, Optional.ofNullable(stored).map(found -> found.entry.revision()));
        return stored;
    }

    /** The parsed document, the same node each time; null if there is none. */
    public @Nullable GroundedValue get(String uri) {
        Database.Parsed known = read.get(uri);
        if (known == null) {
            Entry entry = entry(uri);
            known = entry == null ? null : resolve(List.of(entry), null).get(uri);
        }
        return known == null ? null : remember(known);
    }

    /** The matching documents by URI, or by relevance if the query has words. They are read when they are needed. */
    public GroundedValue find(Query query) {
        StoredDocuments documents = new StoredDocuments(this, query);
        unresolved.add(documents);
        return documents;
    }

    GroundedValue remember(Database.Parsed parsed) {
        revisionsRead.putIfAbsent(
                parsed.entry().uri(), Optional.of(parsed.entry().revision()));
        // A list from before this request's own write still has the old document.
        if (requireNonNull(revisionsRead.get(parsed.entry().uri()))
                .equals(Optional.of(parsed.entry().revision()))) {
            // The cache may have dropped and parsed it again, and updates must all meet in one tree.
            return requireNonNullElse(read.putIfAbsent(parsed.entry().uri(), parsed), parsed)
                    .value();
        }
        return parsed.value();
    }

    /** Parses what no cache has, with one statement. {@code all} is a query that covers the entries. */
    Map<String, Database.Parsed> resolve(List<Entry> entries, @Nullable Query all) {
        Map<String, Database.Parsed> found = new HashMap<>();
        Set<String> missing = new HashSet<>();
        for (Entry entry : entries) {
            Database.Parsed known =
                    read.containsKey(entry.uri()) ? read.get(entry.uri()) : cache.getIfPresent(entry.uri());
            if (known != null && (known.entry().revision().equals(entry.revision()) || read.containsKey(entry.uri()))) {
                found.put(entry.uri(), known);
            } else {
                missing.add(entry.uri());
            }
        }
        if (!missing.isEmpty()) {
            boolean listed = missing.size() <= MOST_IN_LIST || all == null;
            for (Stored stored : listed
                    ? fetch(Sql.of(
                            "FROM xqrest_document d WHERE d.uri = ANY(?)", (Object) missing.toArray(String[]::new)))
                    : fetch(requireNonNull(all))) {
                String uri = stored.entry.uri();
                if (missing.contains(uri)) {
                    Database.Parsed parsed = new Database.Parsed(
                            stored.entry, stored.content.parse(uri, xml), stored.content.bytes().length);
                    cache.put(uri, parsed);
                    found.put(uri, parsed);
                }
            }
        }
        return found;
    }

    /** The values of a page of search results, by URI. */
    public Map<String, GroundedValue> values(List<Entry> entries) {
        return resolve(entries, null).entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, found -> found.getValue().value()));
    }

    private List<Stored> fetch(Query query) {
        return fetch(search().from(query));
    }

    private List<Stored> fetch(Sql from) {
        return transaction.guarded(() -> Sql.of("SELECT " + Entry.COLUMNS + ", d.content ?", from)
                .query(jdbc, (row, number) -> {
                    Entry entry = Entry.of(row, 0);
                    return new Stored(entry, new Content(entry.kind(), entry.mediaType(), row.getBytes(6)));
                }));
    }

    /**
     * Stores a document, and returns its new revision.
     *
     * @param collections null to keep those it has
     */
    public String put(String uri, Content content, @Nullable Collection<String> collections) {
        checkName(uri);
        requireNonNullElse(collections, List.<String>of()).forEach(Documents::checkName);
        // Parsing first proves that what is stored can be read back.
        GroundedValue value = content.parse(uri, xml);
        String revision = UUID.randomUUID().toString();
        beforeWrite();
        Entry entry = transaction.guarded(() -> {
            write(uri, revision, content);
            long id =
                    Sql.of("SELECT id FROM xqrest_document WHERE uri = ?", uri).number(jdbc);
            indexer.index(id, value);
            if (collections != null) {
                jdbc.update("DELETE FROM xqrest_collection WHERE document_id = ?", id);
                new TreeSet<>(collections)
                        .forEach(name -> jdbc.update("INSERT INTO xqrest_collection VALUES (?, ?)", name, id));
            }
            return new Entry(id, uri, revision, content.kind(), content.mediaType(), 0);
        });
        revisionsRead.put(uri, Optional.of(entry.revision()));
        written.add(uri);
        Database.Parsed parsed = new Database.Parsed(entry, value, content.bytes().length);
        read.remove(uri);
        cache.put(uri, parsed);
        return entry.revision();
    }

    /** @param document the updated version of the revision that was read; null to delete it */
    void replace(DocumentHome.Stored home, @Nullable NodeInfo document) {
        String uri = home.uri();
        // Nodes of search results have not been noted as read.
        revisionsRead.putIfAbsent(uri, Optional.of(home.revision()));
        if (requireNonNull(revisionsRead.get(uri)).isEmpty()) {
            return;
        }
        Entry entry = entry(uri);
        if (entry == null || !entry.revision().equals(home.revision())) {
            throw written.contains(uri)
                    ? QueryException.of(
                            "xqrest:stale",
                            "An update has its target in " + uri
                                    + ", which this request has replaced since it read the target.")
                    : StoreException.conflict(uri);
        }
        if (document == null) {
            delete(new Query.HasUri(uri));
        } else {
            Nodes.rootElement(document, uri);
            put(
                    uri,
                    new Content(
                            Content.Kind.XML,
                            entry.mediaType(),
                            xml.serialize(document).getBytes(UTF_8)),
                    null);
        }
    }

    private void write(String uri, String revision, Content content) {
        transaction.claim(uri, platform);
        int fields = indexer.fields().size();
        Sql update = Sql.of(
                "UPDATE xqrest_document SET kind = ?, media_type = ?, revision = ?, indexed_fields = ?, content = ? WHERE uri = ?",
                content.kind().name(),
                content.mediaType(),
                revision,
                fields,
                content.bytes(),
                uri);
        Sql insert = Sql.of(
                "INSERT INTO xqrest_document (kind, media_type, revision, indexed_fields, content, uri) VALUES (?, ?, ?, ?, ?, ?)",
                update.values().toArray());
        Optional<String> expected = revisionsRead.get(uri);
        boolean done = expected == null
                ? update.update(jdbc) == 1 || platform.insertIfAbsent(insert, jdbc) || update.update(jdbc) == 1
                : expected.isPresent()
                        ? Sql.of("? AND revision = ?", update, expected.get()).update(jdbc) == 1
                        : platform.insertIfAbsent(insert, jdbc);
        if (!done) {
            throw StoreException.conflict(uri);
        }
    }

    /** Deletes the matching documents, and returns how many there were. */
    public int delete(Query query) {
        beforeWrite();
        Set<String> uris =
                new TreeSet<>(search().entries(query).stream().map(Entry::uri).toList());
        return transaction.guarded(() -> {
            for (String uri : uris) {
                Optional<String> expected = revisionsRead.put(uri, Optional.empty());
                read.remove(uri);
                transaction.claim(uri, platform);
                Sql unchanged = expected == null ? Sql.TRUE : Sql.of("revision = ?", expected.orElse(""));
                if (Sql.of("DELETE FROM xqrest_document WHERE uri = ? AND ?", uri, unchanged)
                                        .update(jdbc)
                                == 0
                        && expected != null) {
                    throw StoreException.conflict(uri);
                }
            }
            return uris.size();
        });
    }

    /** Lists that were asked for before a write must not show it. */
    private void beforeWrite() {
        unresolved.forEach(StoredDocuments::resolveAll);
        unresolved.clear();
    }

    public List<String> collectionsOf(String uri) {
        return transaction.guarded(() -> Sql.of(
                        "SELECT c.name FROM xqrest_document d JOIN xqrest_collection c ON c.document_id = d.id WHERE d.uri = ? ORDER BY 1",
                        uri)
                .strings(jdbc));
    }

    /** The names of BaseX-style databases, which exist even while they are empty. */
    public List<String> databases() {
        return transaction.guarded(
                () -> Sql.of("SELECT name FROM xqrest_database ORDER BY 1").strings(jdbc));
    }

    public void addDatabase(String name) {
        checkName(name);
        transaction.guarded(() -> Sql.of("SELECT count(*) FROM xqrest_database WHERE name = ?", name)
                                .number(jdbc)
                        > 0
                || platform.insertIfAbsent(Sql.of("INSERT INTO xqrest_database VALUES (?)", name), jdbc));
    }

    public void removeDatabase(String name) {
        transaction.guarded(() -> jdbc.update("DELETE FROM xqrest_database WHERE name = ?", name));
    }

    private static void checkName(String name) {
        if (name.isEmpty() || name.length() > LONGEST_NAME) {
            throw new StoreException(
                    400,
                    "A document's URI, or the name of a collection, must have 1 to " + LONGEST_NAME + " characters.",
                    null);
        }
    }
}
