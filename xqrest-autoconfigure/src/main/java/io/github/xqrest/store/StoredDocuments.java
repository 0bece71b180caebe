package io.github.xqrest.store;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.index.DocumentList;
import io.github.xqrest.engine.index.Domain;
import io.github.xqrest.engine.index.Field;
import io.github.xqrest.engine.index.Probe;
import io.github.xqrest.store.index.Index;
import io.github.xqrest.store.sql.Sql;
import io.github.xqrest.work.UnitOfWork;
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

/** The documents that matched a query at one moment of a transaction. Nothing is read before it is needed, not even which they are. */
public final class StoredDocuments extends DocumentList {
    /** Fewer are tested as fast as they are looked up, and get no index. */
    private static final int WORTH_AN_INDEX = 32;

    /** So many keys are read in the time that one document is. */
    private static final int KEYS_FOR_A_DOCUMENT = 10;

    private final Documents documents;
    private final Query query;
    private final int asOf;
    private final boolean byId;

    /** Whether these are all that the query matches. */
    private final boolean whole;

    private @Nullable DocumentCursor members;
    private @Nullable StoredDocuments ordered;
    private int untouchedUpTo;

    StoredDocuments(Documents documents, Query query) {
        this(documents, query, documents.writeSet().now(), false, null);
    }

    private StoredDocuments(Documents documents, Query query, int asOf, boolean byId, @Nullable DocumentCursor some) {
        this.documents = documents;
        this.query = query;
        this.asOf = asOf;
        this.byId = byId;
        this.members = some;
        this.whole = some == null;
        this.untouchedUpTo = asOf;
    }

    private StoredDocuments with(DocumentCursor some) {
        return new StoredDocuments(documents, query, asOf, byId, some);
    }

    /** The same, in the order of these entries. */
    StoredDocuments inOrder(List<Entry> entries) {
        return with(DocumentCursor.of(documents, query, asOf, entries, false));
    }

    /** For a search within these documents, which then need not be listed; null if it matches others too, or has since a write. */
    public @Nullable Query query() {
        return whole && !documents.writeSet().touches(query.place(), asOf)
                ? documents.listings().pruned(query)
                : null;
    }

    /** Whether the database still has just these documents at their place. */
    private boolean isCurrentPlace() {
        WriteSet writeSet = documents.writeSet();
        if (!whole || !query.isPlace() || untouchedUpTo < 0) {
            return false;
        }
        untouchedUpTo = writeSet.touches(query, untouchedUpTo) ? -1 : writeSet.now();
        return untouchedUpTo >= 0;
    }

    DocumentCursor members() {
        if (members == null) {
            // Stamps follow only XML documents.
            members = isCurrentPlace() && query.required().anyMatch(Query.IsXml.class::isInstance)
                    ? listed(Sql.TRUE)
                    : DocumentCursor.of(
                            documents,
                            query,
                            asOf,
                            query.isPlace()
                                    ? sorted(asTheyWere())
                                    : documents.search().entries(query),
                            query.isPlace());
        }
        return members;
    }

    private DocumentCursor listed(Sql filter) {
        return new DocumentCursor(
                documents, query, asOf, documents.listings().ids(new Listings.Key(query, filter, byId)), null, true);
    }

    private List<Entry> asTheyWere() {
        WriteSet writeSet = documents.writeSet();
        return Stream.concat(
                        documents.search().entries(documents.listings().pruned(query)).stream()
                                .filter(entry -> writeSet.firstOf(entry.id(), asOf) == null),
                        writeSet.replaced(asOf).stream()
                                .filter(version -> version.isIn(query))
                                .map(WriteSet.Version::entry))
                .toList();
    }

    private List<Entry> sorted(Collection<Entry> entries) {
        return entries.stream()
                .sorted(
                        byId
                                ? Comparator.comparingLong(Entry::id)
                                : Comparator.comparing(Entry::uri, Search.CODE_POINTS))
                .toList();
    }

    @Override
    public StoredDocuments inDocumentOrder() {
        if (ordered == null) {
            ordered = byId
                    ? this
                    : new StoredDocuments(
                            documents,
                            query,
                            asOf,
                            true,
                            whole && query.isPlace()
                                    ? null
                                    : catchable(() -> members().byId()));
        }
        return ordered;
    }

    @Override
    public @Nullable DocumentList candidates(Probe probe, Set<Long> exempt) {
        return catchable(() -> {
            KeySearch keys = documents.keySearch(query);
            Collection<Entry> few = exempt.isEmpty() && isCurrentPlace() ? keys.few(probe) : null;
            if (few != null) {
                return with(DocumentCursor.of(documents, query, asOf, sorted(few), false));
            }
            if (getLength() < WORTH_AN_INDEX) {
                return null;
            }
            documents.want(probe.fields().map(Index.OfKeys::new).toList());
            Set<Long> found = keys.ids(probe, (long) KEYS_FOR_A_DOCUMENT * getLength());
            if (found == null) {
                return null;
            }
            // The index has them as they are now.
            Set<Long> wanted = new HashSet<>(exempt);
            documents
                    .writeSet()
                    .replaced(asOf)
                    .forEach(version -> wanted.add(version.entry().id()));
            wanted.addAll(found);
            return with(members().among(wanted, byId));
        });
    }

    @Override
    public @Nullable DocumentList withRoot(String name) {
        return catchable(() -> {
            List<Sql> key = documents
                    .indexes()
                    .conditionsFor(new Probe.Lookup(Field.ROOTS, List.of(Domain.ofName(name)), List.of()));
            if (key == null && getLength() >= WORTH_AN_INDEX) {
                documents.want(List.of(new Index.OfKeys(Field.ROOTS)));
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

    /** A search may find JSON and text too. */
    private Item asNode(int index) {
        Item content = requireNonNull(members().value(index).head());
        return content instanceof NodeInfo
                ? content
                : UnitOfWork.current()
                        .engine()
                        .xml()
                        .asDocument(content, members().entry(index).uri());
    }

    /** The listing by id is the one that can follow new documents. */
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
