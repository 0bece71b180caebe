package io.github.xqrest.functions.exist;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.JavaValues;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.DeployedFiles;
import io.github.xqrest.engine.resources.Folders;
import io.github.xqrest.engine.update.PendingUpdates;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.web.Accounts;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.work.UnitOfWork;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.AnyURIValue;
import net.sf.saxon.value.StringValue;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.util.AntPathMatcher;
import org.springframework.util.StringUtils;
import org.springframework.web.util.UriUtils;

/** eXist's {@code xmldb:} module. Its changes take effect at once, and commit with the request. */
record XmldbFunctions(DocumentStore store, Accounts accounts, LibraryContext context) {
    private static final String RESOURCE = "($collection as xs:string, $resource as xs:string)";

    Library library() {
        return reading(writing(new Library(Namespaces.exist("xmldb")).returningOnlyData()));
    }

    private Library writing(Library library) {
        return library.define(
                        "store($collection as xs:string, $resource as xs:string?, $contents as item()[, $media-type as xs:string?]) as xs:string",
                        Library.Kind.UPDATE,
                        call -> store(call, false))
                .define(
                        "store-as-binary($collection as xs:string, $resource as xs:string?, $contents as item()) as xs:string",
                        Library.Kind.UPDATE,
                        call -> store(call, true))
                .define(
                        "store-files-from-pattern($collection as xs:string, $folder as xs:string, $patterns as xs:string+[, $media-type as xs:string?, $keep-folders as xs:boolean?, $exclude as xs:string*]) as xs:string*",
                        Library.Kind.UPDATE,
                        this::storeFiles)
                .define(
                        "create-collection($parent as xs:string, $name as xs:string) as xs:string",
                        Library.Kind.UPDATE,
                        call -> {
                            String created = path(call.string(0) + "/" + call.string(1));
                            if (!created.startsWith(DatabaseTree.path(call.string(0)))
                                    || ("/" + call.string(1) + "/").contains("/../")) {
                                throw DatabaseTree.failure(
                                        "This is not the name of a collection: '" + call.string(1) + "'");
                            }
                            tree(call).createCollection(created);
                            return Values.string(created);
                        })
                .update("remove($collection as xs:string[, $resource as xs:string])", call -> {
                    if (call.arity() == 1) {
                        tree(call).removeCollection(path(call.string(0)));
                    } else {
                        tree(call).remove(resource(call));
                    }
                })
                .update(
                        "rename($collection as xs:string, $resource-or-new-name as xs:string[, $new-name as xs:string])",
                        this::rename)
                .update(
                        "move($collection as xs:string, $target as xs:string[, $resource as xs:string])",
                        call -> transfer(call, true))
                .update(
                        "copy($collection as xs:string, $target as xs:string[, $resource as xs:string])",
                        call -> transfer(call, false))
                .define(
                        "copy-collection($collection as xs:string, $target as xs:string) as xs:string",
                        Library.Kind.UPDATE,
                        call -> Values.string(transfer(call, false)))
                .define(
                        "copy-resource($collection as xs:string, $resource as xs:string, $target as xs:string, $new-name as xs:string?) as xs:string",
                        Library.Kind.UPDATE,
                        call -> {
                            String copy = path(call.string(2), call.string(3, call.string(1)));
                            tree(call).copy(resource(call), copy, false);
                            return Values.string(copy);
                        });
    }

    private Library reading(Library library) {
        library.read("collection-available($collection as xs:string) as xs:boolean", this::isAvailable)
                .read(
                        "get-child-resources($collection as xs:string) as xs:string*",
                        call -> Values.strings(
                                tree(call).childResources(tree(call).existingCollection(path(call.string(0))))))
                .read(
                        "get-child-collections($collection as xs:string) as xs:string*",
                        call -> Values.strings(
                                tree(call).childCollections(tree(call).existingCollection(path(call.string(0))))))
                .read("get-mime-type($resource as xs:string) as xs:string?", call -> {
                    DatabaseTree.Resource found = tree(call).find(path(call.string(0)));
                    return Values.optional(found == null ? null : found.mediaType());
                })
                .read("size" + RESOURCE + " as xs:integer", call -> {
                    Content content =
                            tree(call).existing(resource(call)).content().get();
                    return Values.integer(content.asPut().content().size());
                })
                .read("last-modified" + RESOURCE + " as xs:dateTime?", call -> {
                    DatabaseTree.Resource found = tree(call).find(resource(call));
                    return JavaValues.fromJava(found == null ? null : found.modified(), context.xml());
                })
                .effect("reindex($collection as xs:string[, $resource as xs:string]) as xs:boolean", call -> {
                    store.awaitIndexes(UnitOfWork.of(call));
                    return isAvailable(call);
                })
                .read("get-current-user() as xs:string", call -> Values.string(SecurityFunctions.user(call)))
                .define(
                        "authenticate($collection as xs:string, $user as xs:string?, $password as xs:string?) as xs:boolean",
                        Library.Kind.JAVA,
                        call -> Values.bool(accounts.accepts(call.string(1), call.string(2))))
                .define(
                        "login($collection as xs:string, $user as xs:string?, $password as xs:string?) as xs:boolean",
                        Library.Kind.JAVA,
                        call -> Values.bool(SecurityFunctions.logIn(call, accounts)))
                .pure("encode($text as xs:string) as xs:string", call -> Values.string(encoded(call.string(0))))
                .pure("encode-uri($text as xs:string) as xs:anyURI", call -> new AnyURIValue(encoded(call.string(0))))
                .pure(
                        "decode($text as xs:string) as xs:string",
                        call -> Values.string(decoded(
                                context.xml().has(Profile.Switch.EXIST_FUNCTIONS)
                                        ? call.string(0).replace('+', ' ')
                                        : call.string(0),
                                UTF_8)))
                .read("xcollection($collections as xs:string*) as node()*", this::ownDocuments)
                .read(
                        "created($collection as xs:string[, $resource as xs:string]) as xs:dateTime?",
                        call -> JavaValues.fromJava(
                                call.arity() == 1
                                        ? tree(call).created(path(call.string(0)))
                                        : tree(call).existing(resource(call)).modified(),
                                context.xml()));
        return library.adopting(library, Map.of("decode-uri", "decode"));
    }

    private String path(String reference) {
        if (!context.xml().has(Profile.Switch.EXIST_PATHS) && reference.matches("(?s)/(?!/*db(/.*)?$).*")) {
            throw DatabaseTree.failure("This is no path in /db: " + reference);
        }
        return DatabaseTree.path(reference);
    }

    private String path(String collection, String name) {
        return DatabaseTree.path(path(collection), name);
    }

    private String resource(Call call) {
        return path(call.string(0), call.string(1));
    }

    private GroundedValue ownDocuments(Call call) {
        List<Item> documents = new ArrayList<>();
        for (String collection : call.strings(0)) {
            for (String name : tree(call).childResources(path(collection))) {
                String resource = path(collection, name);
                if (tree(call).existing(resource).isXml()) {
                    documents.add(requireNonNull(context.resources().document(resource, call.baseUri())));
                }
            }
        }
        PendingUpdates updates = UnitOfWork.of(call).updates();
        return updates.hasDrafts() ? updates.showingDrafts(Values.sequence(documents)) : Values.sequence(documents);
    }

    private GroundedValue isAvailable(Call call) {
        boolean elsewhere = !context.xml().has(Profile.Switch.EXIST_PATHS)
                && call.string(0).startsWith("/")
                && DeployedFiles.pathOf(call.string(0)) == null;
        return Values.bool(!elsewhere && tree(call).hasCollection(path(call.string(0))));
    }

    private String encoded(String text) {
        String encoded = UriUtils.encode(text, UTF_8).replace("%2F", "/");
        return context.xml().has(Profile.Switch.EXIST_FUNCTIONS)
                ? encoded.replace("%2A", "*").replace("~", "%7E")
                : encoded;
    }

    static String decoded(String text, Charset charset) {
        try {
            return UriUtils.decode(text, charset);
        } catch (IllegalArgumentException malformed) {
            throw DatabaseTree.failure("The text has a % that starts no escape: " + StringUtils.truncate(text));
        }
    }

    private GroundedValue store(Call call, boolean asBinary) {
        Item item = call.item(2);
        boolean isNode = item instanceof NodeInfo;
        String target = path(
                call.string(0), call.string(1).isEmpty() ? UUID.randomUUID() + (isNode ? ".xml" : "") : call.string(1));
        String byName = DatabaseTree.mediaTypeOf(target);
        String type = !call.string(3).isEmpty()
                ? call.string(3)
                : isNode && byName.equals(MediaType.APPLICATION_OCTET_STREAM_VALUE)
                        ? MediaType.APPLICATION_XML_VALUE
                        : byName;
        boolean isXml = !asBinary
                && (isXml(type) || (type.startsWith(MediaType.TEXT_HTML_VALUE) && (isNode || isWellFormed(item))));
        if (isXml && (isNode || (item instanceof StringValue && !(item instanceof AnyURIValue)))) {
            NodeInfo node = item instanceof NodeInfo given
                    ? given
                    : context.xml().parser().parse(item.getStringValue());
            if (Nodes.element(node) == null) {
                throw DatabaseTree.failure("Only a document or an element can be stored as XML.");
            }
            tree(call).put(target, Content.ofXml(node, type, context.xml()));
        } else {
            tree(call).put(target, tree(call).content(bytesOf(item, call), type, isXml));
        }
        return Values.string(target);
    }

    private boolean isWellFormed(Item page) {
        try {
            return page instanceof StringValue
                    && !(page instanceof AnyURIValue)
                    && Nodes.element(context.xml().parser().parse(page.getStringValue())) != null;
        } catch (QueryException tagSoup) {
            return false;
        }
    }

    private static boolean isXml(String mediaType) {
        try {
            return Format.of(MediaType.parseMediaType(mediaType)) == Format.XML;
        } catch (InvalidMediaTypeException invalid) {
            throw DatabaseTree.failure("This is not a media type: " + mediaType);
        }
    }

    private byte[] bytesOf(Item item, Call call) {
        if (item instanceof AnyURIValue) {
            byte[] read = context.resources().bytesAsPut(item.getStringValue(), call.baseUri());
            if (read == null) {
                throw DatabaseTree.failure("There is nothing at " + item.getStringValue() + ".");
            }
            return read;
        }
        if (item instanceof FunctionItem) {
            throw DatabaseTree.failure("A map, array or function cannot be stored. Serialize it first.");
        }
        return Nodes.element(item) != null
                ? context.xml().serialize((NodeInfo) item).getBytes(UTF_8)
                : Binaries.orText(item);
    }

    private GroundedValue storeFiles(Call call) {
        List<Folders.Member> files = new Folders(context.resources()).files(call.string(1), call.baseUri());
        if (files == null) {
            throw DatabaseTree.failure("There is no folder " + call.string(1) + " that may be read.");
        }
        AntPathMatcher patterns = new AntPathMatcher();
        List<String> stored = new ArrayList<>();
        store.documentsForWriting(call).atomically(() -> {
            for (Folders.Member file : files) {
                Predicate<String> matches = pattern -> patterns.match(pattern, file.path());
                if (call.strings(2).stream().anyMatch(matches)
                        && call.strings(5).stream().noneMatch(matches)) {
                    String target = path(call.string(0)) + "/"
                            + (call.isTrue(4) ? file.path() : DatabaseTree.nameOf(file.path()));
                    String type = call.string(3, DatabaseTree.mediaTypeOf(target));
                    byte[] bytes = bytesOf(new AnyURIValue(file.uri().toString()), call);
                    tree(call).put(target, tree(call).content(bytes, type, isXml(type)));
                    stored.add(target);
                }
            }
        });
        return Values.strings(stored);
    }

    private void rename(Call call) {
        if (call.arity() == 3) {
            tree(call).copy(resource(call), path(call.string(0), call.string(2)), true);
        } else {
            String collection = path(call.string(0));
            tree(call).copyCollection(collection, path(DatabaseTree.parentOf(collection), call.string(1)), true);
        }
    }

    private String transfer(Call call, boolean moving) {
        String from = call.arity() == 3 ? path(call.string(0), call.string(2)) : path(call.string(0));
        String to = path(call.string(1), DatabaseTree.nameOf(from));
        if (call.arity() == 3) {
            tree(call).copy(from, to, moving);
        } else {
            tree(call).copyCollection(from, to, moving);
        }
        return to;
    }

    private DatabaseTree tree(Call call) {
        return new DatabaseTree(store, context.resources().deployed(), context.xml(), call);
    }
}
