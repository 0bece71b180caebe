package io.github.xqrest.engine.resources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.xml.Xml;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.value.AnyURIValue;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriUtils;

/**
 * Replaces the standard functions that read documents. Saxon's versions cache what they read, so a query would not see its own writes. They
 * also lose the reference as written, which the store needs.
 *
 * @param asUpdated overlays documents with the changes that are visible before they are stored
 */
public record ResourceFunctions(Resources resources, Xml xml, UnaryOperator<GroundedValue> asUpdated) {
    private static final Set<String> REPLACED = Set.of(
            "doc",
            "doc-available",
            "collection",
            "uri-collection",
            "document-uri",
            "unparsed-text",
            "unparsed-text-lines",
            "unparsed-text-available");

    /** Marks a reference that has to reach the resolver as it was written. */
    static final String AS_WRITTEN = "xqrest-reference:";

    public static boolean replaces(StructuredQName name) {
        return name.hasURI(NamespaceUri.FN) && REPLACED.contains(name.getLocalPart());
    }

    public static boolean readsText(StructuredQName name) {
        return name.hasURI(NamespaceUri.FN) && name.getLocalPart().equals("json-doc");
    }

    public Library library() {
        Library.Kind changing =
                resources.store() != null || resources.policy().allowsFiles() || xml.has(Profile.Switch.BASEX_PARSING)
                        ? Library.Kind.READ
                        : Library.Kind.PURE;
        return new Library(Namespaces.INTERNAL)
                .with(new SpecialForm.ListsDocuments(1), "collection")
                .returningOnlyData()
                .define("doc([$uris as xs:string*]) as item()*", changing, call -> asUpdated.apply(doc(call)))
                .define(
                        "doc-available($uri as xs:string?) as xs:boolean",
                        changing,
                        call -> available(call, () -> {
                            Item found = find(call.string(0), call);
                            return found instanceof NodeInfo || !xml.has(Profile.Switch.EXIST_PATHS) ? found : null;
                        }))
                .define(
                        "unparsed-text-available($uri as xs:string?[, $encoding as xs:string?]) as xs:boolean",
                        changing,
                        call -> available(
                                call, () -> resources.text(call.string(0), call.baseUri(), call.optionalString(1))))
                .define(
                        "unparsed-text($uri as xs:string?[, $encoding as xs:string?]) as xs:string?",
                        changing,
                        call -> call.isEmpty(0) ? Values.EMPTY : Values.string(text(call)))
                .define(
                        "unparsed-text-lines($uri as xs:string?[, $encoding as xs:string?]) as xs:string*",
                        changing,
                        call -> call.isEmpty(0)
                                ? Values.EMPTY
                                : Values.strings(text(call).lines().toList()))
                .define(
                        "collection([$names as xs:string*]) as item()*",
                        changing,
                        call -> asUpdated.apply(collection(call)))
                .define("uri-collection([$name as xs:string?]) as xs:anyURI*", changing, this::uris)
                .pure("document-uri($node as node()?) as xs:anyURI?", call -> {
                    String uri = Nodes.documentUri(call.optionalItem(0));
                    return uri == null ? Values.EMPTY : new AnyURIValue(uri);
                })
                .read(
                        "as-written($uri as xs:string?) as xs:string?",
                        call -> call.isEmpty(0)
                                ? Values.EMPTY
                                : Values.string(AS_WRITTEN + UriUtils.encode(call.string(0), UTF_8) + ","
                                        + UriUtils.encode(call.baseUri(), UTF_8)));
    }

    private String text(Call call) {
        String text = resources.text(call.string(0), call.baseUri(), call.optionalString(1));
        if (text == null) {
            throw QueryException.of("err:FOUT1170", "There is no resource " + call.string(0) + ".");
        }
        return text;
    }

    private GroundedValue doc(Call call) {
        if (call.arity() == 0) {
            return store("doc() without an argument").collection(List.of());
        }
        return Values.sequence(call.strings(0).stream()
                .flatMap(uri -> Values.items(document(uri, call)).stream())
                .toList());
    }

    private @Nullable Item find(String reference, Call call) {
        String inDatabase = inExistsDatabase(reference, call);
        Item found = inDatabase == null ? null : resources.document(inDatabase, call.baseUri());
        return found != null || reference.equals(inDatabase) ? found : resources.document(reference, call.baseUri());
    }

    /** Returns the path that a reference has under eXist's rules, or null if they do not apply. */
    private @Nullable String inExistsDatabase(String reference, Call call) {
        String path = requireNonNullElse(DeployedFiles.pathOf(reference), reference);
        if (!xml.has(Profile.Switch.EXIST_PATHS) || path.isEmpty() || StoreUris.isAbsolute(path)) {
            return null;
        }
        String whole = DeployedFiles.pathOf(path) != null
                ? path
                : path.startsWith("/")
                        ? "/db" + path
                        : ModuleUris.folderOf(resources.deployed().placeOf(ModuleUris.pathOf(call.baseUri()))) + path;
        return StoreUris.resolve(whole.replaceAll("//+", "/"), "");
    }

    private GroundedValue document(String reference, Call call) {
        Item document = find(reference, call);
        if (xml.has(Profile.Switch.EXIST_PATHS) && !call.isLenient()) {
            if (document != null && !(document instanceof NodeInfo)) {
                throw QueryException.of("err:FODC0005", reference + " is not XML. Read it with util:binary-doc().");
            }
            return Values.optional(document);
        }
        if (document == null && !call.isLenient()) {
            String hint =
                    resources.store() == null ? " There is no store either. " + DocumentSource.HOW_TO_HAVE_ONE : "";
            throw QueryException.of(
                    xml.has(Profile.Switch.BASEX_ERRORS) && isInDatabase(reference) ? "basex:doc" : "err:FODC0002",
                    "There is no document " + reference + "." + hint);
        }
        if (document instanceof NodeInfo file && xml.has(Profile.Switch.BASEX_PARSING)) {
            return ParsingOptions.applyTo(file, call, resources, xml);
        }
        return Values.optional(document != null && call.isLenient() ? xml.asDocument(document, reference) : document);
    }

    private boolean isInDatabase(String reference) {
        DocumentSource store = resources.store();
        return store != null && store.hasDatabase(reference.replaceFirst("(?s)^/*([^/]*).*", "$1"));
    }

    private static GroundedValue available(Call call, Supplier<@Nullable Object> read) {
        try {
            return Values.bool(!call.isEmpty(0) && read.get() != null);
        } catch (QueryException failure) {
            if (!Resources.meansUnavailable(failure)) {
                throw failure;
            }
            return Values.bool(false);
        }
    }

    private GroundedValue collection(Call call) {
        List<String> files = files(call);
        if (files != null) {
            return documents(files, call);
        }
        List<String> deployed = deployed(call).filter(DeployedFiles::isXml).toList();
        if (deployed.isEmpty()) {
            GroundedValue stored = store("collection()").collection(names(call));
            if (xml.has(Profile.Switch.BASEX_ERRORS)
                    && !call.isEmpty(0)
                    && !call.isLenient()
                    && !isInDatabase(call.string(0))
                    && stored.head() == null) {
                throw QueryException.of("err:FODC0002", "There is no database or folder " + call.string(0) + ".");
            }
            return stored;
        }
        DocumentSource store = resources.store();
        return Values.concat(documents(deployed, call), store == null ? Values.EMPTY : store.collection(names(call)));
    }

    private GroundedValue documents(List<String> uris, Call call) {
        return Values.sequence(Values.each(uris, uri -> {
            Watchdog.unwindIfStopped();
            return document(uri, call).head();
        }));
    }

    /** A name that lies in eXist's database only by its rules may as well be one of the store's own. */
    private List<String> names(Call call) {
        return call.strings(0).stream()
                .flatMap(name -> {
                    String inDatabase = name.contains("?") ? null : inExistsDatabase(name, call);
                    String path = DeployedFiles.pathOf(name);
                    return inDatabase == null
                            ? Stream.of(requireNonNullElse(path, name))
                            : path != null ? Stream.of(inDatabase) : Stream.of(inDatabase, name);
                })
                .toList();
    }

    private Stream<String> deployed(Call call) {
        return names(call).stream()
                .map(DeployedFiles::pathOf)
                .filter(Objects::nonNull)
                .flatMap(path -> resources.deployed().unstoredIn(path).stream())
                .distinct();
    }

    private GroundedValue uris(Call call) {
        List<String> files = files(call);
        List<String> own = files != null ? files : deployed(call).toList();
        List<String> stored = files == null && (own.isEmpty() || resources.store() != null)
                ? store("uri-collection()").uris(names(call))
                : List.of();
        GroundedValue ofStore = Values.sequence(Values.lazily(stored, AnyURIValue::new));
        return own.isEmpty() ? ofStore : Values.concat(Values.sequence(Values.each(own, AnyURIValue::new)), ofStore);
    }

    /** Returns the URIs of the collection's files, or null if the store has to resolve the names. */
    private @Nullable List<String> files(Call call) {
        return call.isEmpty(0)
                        || (DeployedFiles.pathOf(names(call).get(0)) != null
                                && resources.store() != null
                                && !call.string(0).contains("?"))
                ? null
                : new Folders(resources).uris(call.string(0), call.baseUri());
    }

    private DocumentSource store(String what) {
        DocumentSource store = resources.store();
        if (store == null) {
            throw QueryException.of(
                    "err:FODC0002",
                    what + " found no folder, and there is no store. " + DocumentSource.HOW_TO_HAVE_ONE);
        }
        return store;
    }
}
