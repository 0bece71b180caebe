package io.github.xqrest.store;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.DocumentList;
import io.github.xqrest.engine.index.IndexDefinition;
import io.github.xqrest.engine.index.IndexedStore;
import io.github.xqrest.engine.resources.DocumentSource;
import io.github.xqrest.work.UnitOfWork;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Resolves the names that {@code doc}, {@code collection} and similar functions are given to documents in the store. */
public record StoreResolver(DocumentStore store) implements DocumentSource, IndexedStore {
    private static final Pattern SLASHES = Pattern.compile("//+");

    /** Saxon's resolvers have no argument by which to pass the unit of work. */
    private Documents documents() {
        return store.documents(UnitOfWork.current());
    }

    /** BaseX writes {@code notes/a.xml} for the document that MarkLogic calls {@code /notes/a.xml}. */
    private static List<String> spellings(String reference) {
        return reference.startsWith("/") || reference.contains(":")
                ? List.of(reference)
                : List.of(reference, "/" + reference);
    }

    /** Whether to skip the store: at load there is no unit of work, and a mere look for a file must not create the store's tables. */
    private boolean hasNothingAt(String reference) {
        UnitOfWork work = UnitOfWork.currentIfAny();
        return work == null
                || store.skipIfUnused(
                        work,
                        Query.or(
                                new Query.HasUri(reference),
                                new Query.HasUri("/" + reference),
                                new Query.InDirectory("/" + reference + "/")));
    }

    private Optional<Content> content(String reference) {
        return hasNothingAt(reference)
                ? Optional.empty()
                : spellings(reference).stream()
                        .map(documents()::stored)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .map(StoredDocument::content);
    }

    @Override
    public @Nullable Item document(String reference) {
        if (hasNothingAt(reference)) {
            return null;
        }
        GroundedValue value = documents().getFirst(spellings(reference));
        if (value == null && reference.matches("[^/:.]+")) {
            // In BaseX, a database that has one document stands for it.
            List<Entry> inside =
                    documents().search().page(new Query.InDirectory("/" + reference + "/"), List.of(), 0, 2);
            value = inside.size() == 1 ? documents().get(inside.get(0).uri()) : null;
        }
        return value == null ? null : value.head();
    }

    @Override
    public byte @Nullable [] bytes(String reference) {
        return content(reference).map(Content::marked).orElse(null);
    }

    @Override
    public byte @Nullable [] bytesAsPut(String reference) {
        return content(reference).map(content -> content.asPut().bytes()).orElse(null);
    }

    @Override
    public GroundedValue collection(List<String> names) {
        return store.skipIfUnused(UnitOfWork.current(), Query.ALL)
                ? Values.EMPTY
                : DocumentList.orderedFor(
                        UnitOfWork.current().engine().xml().profile(),
                        documents().find(Query.and(inCollections(names), new Query.IsXml())));
    }

    @Override
    public List<String> uris(List<String> collections) {
        return store.skipIfUnused(UnitOfWork.current(), Query.ALL)
                ? List.of()
                : documents().uris(inCollections(collections));
    }

    @Override
    public boolean hasDatabase(String name) {
        return !hasNothingAt(name)
                && (documents().databases().has(name)
                        || documents().search().exists(new Query.InDirectory(folderOf(name))));
    }

    @Override
    public void writeBack(DocumentHome.Stored read, @Nullable NodeInfo document) {
        documents().writeBack(read, document);
    }

    /** A name stands for MarkLogic's collection and for BaseX's database, or a folder or document in that. */
    private Query inCollections(List<String> names) {
        List<Query> places = Values.each(names, name -> {
            // If nothing has that very name, it may be a link to a folder or document, as resolve-uri gives one.
            String plain =
                    name.contains("%") || name.contains("./") ? StoreUris.resolve(StoreUris.unescaped(name), "") : name;
            return plain.equals(name) || plain.isEmpty() || documents().search().exists(named(name))
                    ? named(name)
                    : Query.or(new Query.InDirectory(folderOf(plain)), new Query.HasUri(pathOf(plain)));
        });
        return places.isEmpty() ? Query.ALL : places.size() == 1 ? places.get(0) : new Query.Or(places);
    }

    private static String pathOf(String name) {
        return SLASHES.matcher("/" + name).replaceAll("/");
    }

    private static String folderOf(String name) {
        return pathOf(name + "/");
    }

    private static Query named(String name) {
        String path = pathOf(name);
        Query place = Query.or(new Query.InCollection(name), new Query.InDirectory(folderOf(name)));
        return path.endsWith("/") || (path.lastIndexOf('/') == 0 && !path.contains("."))
                ? place
                : Query.or(place, new Query.HasUri(path));
    }

    @Override
    public void prepare(Set<IndexDefinition> fields, boolean words) {
        store.requestIndexes(fields, List.of(), words);
    }
}
