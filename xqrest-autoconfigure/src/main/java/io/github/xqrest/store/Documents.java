package io.github.xqrest.store;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.fulltext.TextSettings;
import io.github.xqrest.work.DatabaseException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The document store as one unit of work sees it. It reads its own writes, and gives the same node for the same document. */
public interface Documents {
    int LONGEST_NAME = 600;

    /** Throws if a URI, or the name of a collection, is empty or too long. */
    static void checkName(String name) {
        if (name.isEmpty() || name.length() > LONGEST_NAME) {
            throw new DatabaseException(
                    DatabaseException.Reason.INVALID_INPUT,
                    "A document's URI, or the name of a collection, must have 1 to " + LONGEST_NAME + " characters.",
                    null);
        }
    }

    Search search();

    TextSearch text();

    TextSettings textSettings();

    DatabaseNames databases();

    KeyValueStore keyValues();

    /** Returns null if there is no such document. */
    @Nullable
    Entry entry(String uri);

    /** Returns the stored bytes, unparsed, or null if there is no such document. */
    @Nullable
    StoredDocument stored(String uri);

    /** Returns the parsed document, the same node each time, or null if there is none. */
    default @Nullable GroundedValue get(String uri) {
        return getFirst(List.of(uri));
    }

    /** Returns the parsed document of the first URI that has one, or null. */
    @Nullable
    GroundedValue getFirst(List<String> uris);

    /** Returns the parsed documents of a page of search results, by URI. */
    Map<String, GroundedValue> values(List<Entry> entries);

    /** Hands over the stored bytes of entries that this unit of work has found, in their order. Only a few are in memory at a time. */
    void forEachStored(List<Entry> entries, Consumer<StoredDocument> action);

    /** Returns the matches in order of URI, or of relevance if the query has words. They are read lazily, but show no later write. */
    GroundedValue find(Query query);

    GroundedValue find(Query query, List<Search.Order> orders);

    /** Returns the URIs of the documents at a {@linkplain Query#isPlace place}. */
    List<String> uris(Query place);

    List<String> collectionsOf(String uri);

    /**
     * Validates a document, and changes nothing. Parsing proves that the document can be read back.
     *
     * @param collections null to keep the collections that the stored document has
     */
    CheckedDocument check(String uri, Content content, @Nullable Collection<String> collections);

    /** Checks and stores a document, and returns its new revision. */
    default String put(String uri, Content content, @Nullable Collection<String> collections) {
        return put(check(uri, content, collections));
    }

    /** Stores a document, and returns its new revision. */
    String put(CheckedDocument document);

    /** Changes a document's collections, and returns whether it exists. Its revision stays, so that pending updates still apply. */
    boolean changeCollections(String uri, Function<Set<String>, Collection<String>> change);

    /**
     * Stores a document, or a deployed file, under another URI too, with what eXist's statements have changed so far. A document
     * that moves takes its collections and its pending updates along. The caller removes it from where it was.
     *
     * @param collections of a copy; null to keep those of the document that it replaces
     */
    void transfer(String from, String to, Content content, boolean moving, @Nullable List<String> collections);

    /**
     * Stores the result of updating a document, wherever that has been moved since it was read.
     *
     * @param updated null to delete the document
     */
    void writeBack(DocumentHome.Stored read, @Nullable NodeInfo updated);

    /** Deletes the matching documents, and returns how many there were. */
    default int delete(Query query) {
        return deleteExcept(query, Set.of());
    }

    /** Deletes the matching documents whose URIs are not in a set, and returns how many there were. */
    int deleteExcept(Query query, Set<String> spared);

    /** Runs writes that must succeed together. If one fails, the transaction cannot commit, even if the error is caught. */
    void atomically(Runnable writes);
}
