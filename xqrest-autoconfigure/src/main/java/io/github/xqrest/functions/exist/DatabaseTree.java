package io.github.xqrest.functions.exist;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Markup;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.resources.DeployedFiles;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import org.springframework.http.MediaTypeFactory;

/** eXist's collections and resources: the store's documents below {@code /db}, over the application's {@linkplain DeployedFiles own files}. */
record DatabaseTree(DocumentStore store, DeployedFiles deployed, Xml xml, Call call) {
    /** The store has no folders, so a collection that may be empty has a marker document below this path. */
    private static final String COLLECTIONS = "/.exist/collections";

    private static final String MARKER = ".collection";

    /** @param modified null if it is not known */
    record Resource(
            String mediaType, boolean isXml, @Nullable Instant modified, Supplier<Content> content) {}

    /** Returns the path of a collection or resource, without a final slash. A reference may leave out {@code /db}. */
    static String path(String reference) {
        String given = requireNonNullElse(
                DeployedFiles.pathOf(reference),
                reference.matches("db(/.*)?")
                        ? "/" + reference
                        : reference.matches("/+db(/.*)?") ? reference : "/db/" + reference);
        String path = StoreUris.resolve(given.replaceAll("//+", "/"), "").replaceFirst("/$", "");
        if (DeployedFiles.pathOf(path) == null) {
            throw failure("This is no path in /db: " + reference);
        }
        return path;
    }

    /** Rejects a name that leads to another collection, because the name may come from a client. */
    static String path(String collection, String name) {
        if (name.isEmpty() || name.contains("/") || name.matches("\\.\\.?")) {
            throw failure("This is not the name of a resource: '" + name + "'");
        }
        return path(collection) + "/" + name;
    }

    static QueryException failure(String message) {
        return QueryException.of("exerr:ERROR", message);
    }

    @Nullable
    Resource find(String path) {
        Entry entry = !store.isAvailable() ? null : store.documents(call).entry(path);
        if (entry != null) {
            return new Resource(
                    entry.mediaType(),
                    entry.kind() == Content.Kind.XML,
                    entry.modified(),
                    () -> requireNonNull(store.documents(call).stored(path)).content());
        }
        ModuleRoots.Entry file = deployed.file(path);
        return file == null
                ? null
                : new Resource(
                        mediaTypeOf(path),
                        DeployedFiles.isXml(path),
                        modified(file),
                        () -> content(file.bytes(), mediaTypeOf(path), DeployedFiles.isXml(path)));
    }

    Resource existing(String path) {
        Resource found = find(path);
        if (found == null) {
            throw failure("There is no resource " + path + ".");
        }
        return found;
    }

    private static @Nullable Instant modified(ModuleRoots.Entry file) {
        try {
            return Instant.ofEpochMilli(file.resource().lastModified());
        } catch (IOException unknown) {
            return null;
        }
    }

    static String mediaTypeOf(String path) {
        if (path.endsWith(".xml")) {
            return MediaType.APPLICATION_XML_VALUE;
        }
        MediaType fallback = DeployedFiles.isXml(path) ? MediaType.APPLICATION_XML : MediaType.APPLICATION_OCTET_STREAM;
        return ModuleUris.isModule(path)
                ? "application/xquery"
                : MediaTypeFactory.getMediaType(path).orElse(fallback).toString();
    }

    Content content(byte[] bytes, String mediaType, boolean isXml) {
        return isXml
                ? Content.ofXml(
                        bytes,
                        Encodings.detect(bytes, null, Markup.XML),
                        xml.parser().parseFileToStore(bytes, "", (part, base) -> null),
                        mediaType,
                        xml)
                : new Content(Content.Kind.BINARY, mediaType, bytes);
    }

    /** Returns the paths of the resources at any depth. */
    Stream<String> resourcesBelow(String collection) {
        Set<String> files = new TreeSet<>(deployed.below(collection).keySet());
        List<String> stored = stored(new Query.InDirectory(collection + "/"));
        if (!files.isEmpty()) {
            stored.forEach(files::remove);
        }
        return Stream.concat(stored.stream(), files.stream());
    }

    List<String> childResources(String collection) {
        if (deployed.below(collection).isEmpty()) {
            return Values.lazily(stored(new Query.InDirectory(collection + "/", false)), DatabaseTree::nameOf);
        }
        return Stream.concat(
                        deployed.below(collection).keySet().stream(),
                        stored(new Query.InDirectory(collection + "/", false)).stream())
                .map(path -> path.substring(collection.length() + 1))
                .filter(name -> !name.contains("/"))
                .distinct()
                .sorted()
                .toList();
    }

    List<String> childCollections(String collection) {
        return Stream.concat(resourcesBelow(collection), markersBelow(collection))
                .map(path -> path.substring(collection.length() + 1))
                .filter(rest -> rest.contains("/"))
                .map(rest -> rest.substring(0, rest.indexOf('/')))
                .distinct()
                .sorted()
                .toList();
    }

    private Stream<String> markersBelow(String collection) {
        return stored(markersOf(collection)).stream().map(marker -> marker.substring(COLLECTIONS.length()));
    }

    private static Query markersOf(String collection) {
        return new Query.InDirectory(COLLECTIONS + collection + "/");
    }

    private List<String> stored(Query place) {
        return !store.isAvailable()
                ? List.of()
                : Values.lazily(
                        store.documents(call)
                                .search()
                                .page(place, List.of(Search.Order.ofListings(xml.profile())), 0, Integer.MAX_VALUE),
                        Entry::uri);
    }

    boolean hasCollection(String path) {
        return path.equals("/db")
                || path.equals("/db/apps")
                || (store.isAvailable()
                        && (store.documents(call).entry(markerOf(path)) != null
                                || store.documents(call)
                                        .search()
                                        .exists(Query.or(new Query.InDirectory(path + "/"), markersOf(path)))))
                || !deployed.below(path).isEmpty();
    }

    /** Returns null for a collection that exists only because something was stored in it. */
    @Nullable
    Instant created(String collection) {
        Resource marker = find(markerOf(existingCollection(collection)));
        return marker == null ? null : marker.modified();
    }

    String existingCollection(String path) {
        if (!hasCollection(path)) {
            throw failure("There is no collection " + path + ".");
        }
        return path;
    }

    private static String markerOf(String collection) {
        return COLLECTIONS + collection + "/" + MARKER;
    }

    void createCollection(String path) {
        if (store.documentsForWriting(call).entry(markerOf(path)) == null) {
            store.documents(call).put(markerOf(path), Content.MARKER, null);
        }
    }

    void put(String path, Content content) {
        store.documentsForWriting(call).put(path, content, null);
    }

    /** Removes a resource. Its collection remains, even if it is now empty. */
    void remove(String path) {
        existing(path);
        store.documentsForWriting(call).atomically(() -> {
            store.documents(call).delete(new Query.HasUri(path));
            if (deployed.file(path) != null) {
                put(DeployedFiles.tombstoneOf(path), Content.MARKER);
            }
            createCollection(parentOf(path));
        });
    }

    void removeCollection(String path) {
        if (existingCollection(path).equals("/db")) {
            throw failure("The root collection cannot be removed.");
        }
        store.documentsForWriting(call).atomically(() -> {
            store.documents(call).delete(Query.or(new Query.InDirectory(path + "/"), markersOf(path)));
            deployed.below(path).keySet().forEach(file -> put(DeployedFiles.tombstoneOf(file), Content.MARKER));
            createCollection(parentOf(path));
        });
    }

    void copy(String from, String to, boolean moving) {
        Content content = existing(from).content().get();
        if (!from.equals(to)) {
            store.documentsForWriting(call).atomically(() -> {
                store.documentsForWriting(call).transfer(from, to, content, moving, null);
                if (moving) {
                    remove(from);
                }
            });
        }
    }

    void copyCollection(String from, String to, boolean moving) {
        if ((to + "/").startsWith(existingCollection(from) + "/")) {
            throw failure("The collection " + from + " cannot go into itself.");
        }
        store.documentsForWriting(call).atomically(() -> {
            createCollection(to);
            markersBelow(from)
                    .forEach(marker -> createCollection(to + parentOf(marker).substring(from.length())));
            resourcesBelow(from).forEach(path -> {
                Watchdog.unwindIfStopped();
                Documents documents = store.documentsForWriting(call);
                Content content = existing(path).content().get();
                documents.transfer(path, to + path.substring(from.length()), content, moving, null);
            });
            if (moving) {
                removeCollection(from);
            }
        });
    }

    static String parentOf(String path) {
        return path.substring(0, path.lastIndexOf('/'));
    }

    static String nameOf(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }
}
