package io.github.xqrest.store.collections;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.index.DocumentList;
import io.github.xqrest.engine.index.IndexDefinition;
import io.github.xqrest.engine.index.KeyType;
import io.github.xqrest.engine.index.Probe;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.QueryResult;
import io.github.xqrest.store.Search;
import io.github.xqrest.store.documents.DocumentCursor;
import io.github.xqrest.store.documents.WriteSet;
import io.github.xqrest.store.index.Index;
import io.github.xqrest.store.query.KeySearch;
import io.github.xqrest.store.sql.Sql;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.UncheckedXPathException;
import org.jspecify.annotations.Nullable;

/** The documents that matched a query at one position in the write set. Neither ids nor content are read before they are needed. */
final class LazyDocumentList extends DocumentList implements QueryResult {
    /** A shorter list is scanned as fast as an index is searched, so it requests no index. */
    private static final int WORTH_AN_INDEX = 32;

    /** Reading this many keys takes as long as reading one document. */
    private static final int KEYS_FOR_A_DOCUMENT = 10;

    private final ListSources sources;
    private final Query query;
    private final int asOf;
    private final boolean byId;

    /** Whether the list has all matches of the query, and not a subset. */
    private final boolean whole;

    private @Nullable DocumentCursor members;
    private @Nullable LazyDocumentList ordered;
    private int untouchedUpTo;

    LazyDocumentList(ListSources sources, Query query) {
        this(sources, query, sources.writeSet().follow(query.place()), false, null);
    }

    private LazyDocumentList(ListSources sources, Query query, int asOf, boolean byId, @Nullable DocumentCursor some) {
        this.sources = sources;
        this.query = query;
        this.asOf = asOf;
        this.byId = byId;
        this.members = some;
        this.whole = some == null;
        this.untouchedUpTo = asOf;
    }

    private LazyDocumentList with(DocumentCursor some) {
        return new LazyDocumentList(sources, query, asOf, byId, some);
    }

    /** Returns the same documents in the order of the entries. */
    LazyDocumentList inOrder(List<Entry> entries) {
        return with(DocumentCursor.of(sources.reader(), query, asOf, entries, false));
    }

    @Override
    public @Nullable Query query() {
        return whole && !sources.writeSet().touches(query.place(), asOf)
                ? sources.listings().pruned(query)
                : null;
    }

    @Override
    public boolean isWholePlace() {
        return whole && query.isPlace();
    }

    /** Whether the list is all of a place, and the transaction has not written to that place since. */
    private boolean isCurrentPlace() {
        WriteSet writeSet = sources.writeSet();
        if (!whole || !query.isPlace() || untouchedUpTo < 0) {
            return false;
        }
        untouchedUpTo = writeSet.touches(query, untouchedUpTo) ? -1 : writeSet.position();
        return untouchedUpTo >= 0;
    }

    DocumentCursor members() {
        if (members == null) {
            // Versions follow only XML documents.
            if (isCurrentPlace() && query.required().anyMatch(Query.IsXml.class::isInstance)) {
                members = listed(Sql.TRUE);
            } else {
                List<Entry> entries = query.isPlace()
                        ? sorted(asTheyWere())
                        : sources.search().entries(query);
                members = DocumentCursor.of(sources.reader(), query, asOf, entries, query.isPlace());
            }
        }
        return members;
    }

    private DocumentCursor listed(Sql filter) {
        long[] ids = sources.listings().ids(new ListingCache.Key(query, filter, byId));
        return new DocumentCursor(sources.reader(), query, asOf, ids, null, true);
    }

    private List<Entry> asTheyWere() {
        WriteSet writeSet = sources.writeSet();
        return Stream.concat(
                        sources.search().entries(sources.listings().pruned(query)).stream()
                                .filter(entry -> writeSet.firstChangeOf(entry.id(), asOf) == null),
                        writeSet.replaced(asOf).stream()
                                .filter(version -> version.isIn(query))
                                .map(WriteSet.Version::entry))
                .toList();
    }

    private List<Entry> sorted(Collection<Entry> entries) {
        Comparator<Entry> order =
                byId ? Comparator.comparingLong(Entry::id) : Comparator.comparing(Entry::uri, Search.CODE_POINTS);
        return entries.stream().sorted(order).toList();
    }

    @Override
    public LazyDocumentList inDocumentOrder() {
        if (byId) {
            return this;
        }
        if (ordered == null) {
            DocumentCursor some =
                    whole && query.isPlace() ? null : catchable(() -> members().byId());
            ordered = new LazyDocumentList(sources, query, asOf, true, some);
        }
        return ordered;
    }

    @Override
    public @Nullable DocumentList candidates(Probe probe, Set<Long> exempt) {
        return catchable(() -> {
            KeySearch keys =
                    new KeySearch(sources.transaction(), sources.indexes().catalog(query), query);
            Collection<Entry> few = exempt.isEmpty() && isCurrentPlace() ? keys.few(probe) : null;
            if (few != null) {
                return with(DocumentCursor.of(sources.reader(), query, asOf, sorted(few), false));
            }
            if (getLength() < WORTH_AN_INDEX) {
                return null;
            }
            sources.indexes().request(probe.fields().map(Index.OfKeys::new).toList());
            Set<Long> found = keys.ids(probe, (long) KEYS_FOR_A_DOCUMENT * getLength());
            if (found == null) {
                return null;
            }
            // The index shows the current versions, so each document changed since stays a candidate.
            Set<Long> wanted = new HashSet<>(exempt);
            sources.writeSet()
                    .replaced(asOf)
                    .forEach(version -> wanted.add(version.entry().id()));
            wanted.addAll(found);
            return with(members().among(wanted, byId));
        });
    }

    @Override
    public @Nullable DocumentList withRoot(String name) {
        return catchable(() -> {
            List<Sql> key = sources.indexes()
                    .catalog(query)
                    .conditionsFor(new Probe.Lookup(IndexDefinition.ROOTS, List.of(KeyType.ofName(name)), List.of()));
            if (key == null && getLength() >= WORTH_AN_INDEX) {
                sources.indexes().request(List.of(new Index.OfKeys(IndexDefinition.ROOTS)));
            }
            return key == null || !isCurrentPlace()
                    ? null
                    : with(listed(Sql.of(
                            "EXISTS (SELECT 1 FROM xqrest_key k WHERE ? AND k.document_id = d.id)", key.get(0))));
        });
    }

    @Override
    public @Nullable Item itemAt(int index) {
        return catchable(() -> index < 0 || index >= members().size() ? null : asNode(index));
    }

    /** Wraps JSON and text, which a search may find too, in a document node. */
    private Item asNode(int index) {
        Item content = requireNonNull(members().value(index).head());
        return content instanceof NodeInfo
                ? content
                : sources.transaction()
                        .xml()
                        .asDocument(content, members().entry(index).uri());
    }

    /** Counts the listing by id, because that listing can be extended when documents are added. */
    @Override
    public int getLength() {
        return catchable(() -> (members == null && query.isPlace() ? inDocumentOrder() : this)
                .members()
                .size());
    }

    @Override
    public boolean effectiveBooleanValue() {
        return getLength() > 0;
    }

    @Override
    public DocumentList subsequence(int start, int length) {
        return catchable(() -> {
            int from = Math.max(0, start);
            return with(members().at(IntStream.range(from, (int)
                    Math.min(members().size(), (long) from + Math.max(0, length)))));
        });
    }

    /** Saxon asks for items outside any function call, where a Java exception would not become an XQuery error. */
    private static <T extends @Nullable Object> T catchable(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (UncheckedXPathException raised) {
            throw raised;
        } catch (RuntimeException failure) {
            throw QueryException.unchecked(failure);
        }
    }
}
