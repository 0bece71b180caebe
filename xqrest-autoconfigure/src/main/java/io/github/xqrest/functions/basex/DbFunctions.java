package io.github.xqrest.functions.basex;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.DocumentList;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.xml.Doctype;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.StoredValue;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.DatabaseNames;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.SearchDefaults;
import io.github.xqrest.store.StoredDocument;
import io.github.xqrest.work.UnitOfWork;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.springframework.util.StringUtils;

/** BaseX's {@code db:} module. */
record DbFunctions(DocumentStore store, LibraryContext context) {
    Library library() {
        return new Library(Namespaces.basex("db"))
                .with(new SpecialForm.ListsDocuments(1), "get", "open")
                .returningOnlyData()
                .update(
                        "create($database as xs:string[, $inputs as item()*, $paths as xs:string*, $options as item()?])",
                        this::create)
                .update(
                        "drop($database as xs:string)",
                        call -> make(DbChange.DROP, call, () -> {
                            store.documentsForWriting(call).delete(DbPaths.folder(existing(call), ""));
                            store.documents(call).databases().remove(call.string(0));
                        }))
                .action("optimize($database as xs:string[, $all as xs:boolean?, $options as item()?])", call -> {
                    ImportOptions.allowOnlyTuning("db:optimize", call.entries(2));
                    store.awaitIndexes(UnitOfWork.of(call));
                    existing(call);
                    DatabaseNames databases = store.documents(call).databases();
                    SearchDefaults before = databases.searchDefaults(call.string(0));
                    SearchDefaults after = FtOptions.ofDatabase(call.entries(2), before);
                    if (!after.equals(before)) {
                        store.documentsForWriting(call).databases().setSearchDefaults(call.string(0), after);
                    }
                })
                .read("open($database as xs:string[, $path as xs:string?]) as item()*", this::get)
                .read("get($database as xs:string[, $path as xs:string?]) as item()*", this::get)
                .read("get-binary($database as xs:string, $path as xs:string) as xs:base64Binary", this::getBinary)
                .update(
                        "put($database as xs:string, $input as item(), $path as xs:string[, $options as item()?])",
                        call -> put(call, call.item(1), call.string(2)))
                .update(
                        "put-binary($database as xs:string, $input as item(), $path as xs:string)",
                        call -> putBinary(call, call.item(1), call.string(2)))
                .update(
                        "store($database as xs:string, $path as xs:string, $input as item())",
                        call -> putBinary(call, call.item(2), call.string(1)))
                .update("put-value($database as xs:string, $input as item()*, $path as xs:string)", this::putValue)
                .read("get-value($database as xs:string[, $path as xs:string?]) as item()*", this::getValue)
                .read("retrieve($database as xs:string, $path as xs:string) as xs:base64Binary", this::getBinary)
                .update(
                        "replace($database as xs:string, $path as xs:string, $input as item()[, $options as item()?])",
                        call -> put(call, call.item(2), call.string(1)))
                .update(
                        "add($database as xs:string, $input as item()[, $path as xs:string?, $options as item()?])",
                        this::add)
                .update(
                        "delete($database as xs:string, $path as xs:string)",
                        call -> make(
                                DbChange.DELETE,
                                call,
                                () -> store.documentsForWriting(call)
                                        .delete(DbPaths.at(call.string(0), call.string(1)))))
                .read(
                        "exists($database as xs:string[, $path as xs:string?]) as xs:boolean",
                        call -> Values.bool(
                                call.isEmpty(1)
                                        ? DbPaths.exists(call.string(0), store.documents(call))
                                        : store.documents(call).entry(DbPaths.uri(call)) != null))
                .read("list([$database as xs:string, $path as xs:string?]) as xs:string*", this::list)
                .pure(
                        "path($node as node()) as xs:string",
                        call -> Values.string(uriOf(call.node(0)).replaceFirst("^/[^/]*/", "")))
                .pure(
                        "name($node as node()) as xs:string",
                        call -> Values.string(uriOf(call.node(0)).replaceFirst("^/([^/]*)/.*", "$1")))
                .irreversible(
                        "export($database as xs:string, $folder as xs:string[, $output as item()?]) as empty-sequence()",
                        this::export)
                .update("output($items as item()*)", UpdateFunctions::output);
    }

    private void create(Call call) {
        List<Item> inputs = Values.items(call.value(1));
        List<String> paths = call.strings(2);
        if (!paths.isEmpty()
                ? inputs.size() != paths.size()
                : inputs.size() > 1 && !inputs.stream().allMatch(DbImport::mayBeName)) {
            throw QueryException.of(
                    "db:args", "db:create has " + inputs.size() + " inputs but " + paths.size() + " paths.");
        }
        Documents.checkName(call.string(0));
        DbImport documents = importing("db:create", call);
        for (int i = 0; i < inputs.size(); i++) {
            documents.valueOrFiles(inputs.get(i), paths.isEmpty() ? "" : paths.get(i), call.string(0) + ".xml");
        }
        documents.check();
        make(DbChange.CREATE, call, documents::replaceDatabase);
    }

    private void make(DbChange kind, Call call, Runnable change) {
        kind.make(call, store, context.xml(), change);
    }

    private void checkAndPut(DbImport documents, Call call) {
        documents.check();
        make(DbChange.PUT, call, documents::write);
    }

    private DbImport importing(String function, Call call) {
        return new DbImport(function, call, store, context.xml(), context.resources());
    }

    private GroundedValue export(Call call) {
        Serialization output = Serialization.ofArgument(call.optionalItem(2), context.xml());
        boolean asStored = call.isEmpty(2)
                || (Values.isMap(call.item(2)) && call.entries(2).isEmpty());
        Function<StoredDocument, byte[]> serializer = stored -> {
            GroundedValue document = stored.content().parse(stored.entry().uri(), context.xml());
            return context.writer()
                    .write(document, withDoctype((NodeInfo) document).overriddenBy(output), null, null)
                    .bytes();
        };
        new DbExport(store.documents(call), context.resources(), existing(call), call.string(1))
                .write(asStored ? null : serializer);
        return Values.EMPTY;
    }

    private static Serialization withDoctype(NodeInfo document) {
        Doctype doctype = requireNonNullElse(Doctype.of(document), new Doctype(null, null));
        Serialization output = Serialization.NONE.with("method", "xml");
        output = doctype.systemId() == null ? output : output.with("doctype-system", doctype.systemId());
        return doctype.publicId() == null ? output : output.with("doctype-public", doctype.publicId());
    }

    private GroundedValue get(Call call) {
        String path = call.string(1);
        GroundedValue one =
                path.replace("/", "").isEmpty() ? null : store.documents(call).get(DbPaths.uri(call.string(0), path));
        return one != null && (one instanceof NodeInfo || !context.xml().has(Profile.Switch.BASEX_DATABASES))
                ? one
                : DocumentList.orderedFor(
                        context.xml().profile(),
                        store.documents(call).find(Query.and(DbPaths.folder(existing(call), path), new Query.IsXml())));
    }

    private GroundedValue getBinary(Call call) {
        StoredDocument stored = store.documents(call).stored(DbPaths.uri(call));
        if (stored == null) {
            throw QueryException.of(
                    context.xml().has(Profile.Switch.BASEX_ERRORS) ? "err:FODC0002" : "db:get",
                    "There is no resource " + call.string(1) + " in "
                            + (context.xml().has(Profile.Switch.BASEX_ERRORS) ? existing(call) : call.string(0)) + ".");
        }
        return Values.binary(stored.content().asPut().bytes());
    }

    /** Returns a map of all values in the database if the call has no path. */
    private GroundedValue getValue(Call call) {
        if (call.isEmpty(1)) {
            int prefix = DbPaths.uri(existing(call), "").length();
            Map<String, GroundedValue> all = new LinkedHashMap<>();
            store.documents(call).search().entries(DbPaths.folder(call.string(0), "")).stream()
                    .filter(entry -> entry.mediaType().equals(StoredValue.MEDIA_TYPE))
                    .forEach(entry -> {
                        Watchdog.unwindIfStopped();
                        all.put(entry.uri().substring(prefix), value(call, entry.uri()));
                    });
            return Values.map(all);
        }
        return value(call, DbPaths.uri(call));
    }

    private GroundedValue value(Call call, String uri) {
        StoredDocument stored = store.documents(call).stored(uri);
        if (stored == null || !stored.entry().mediaType().equals(StoredValue.MEDIA_TYPE)) {
            throw QueryException.of("db:get", "There is no value " + uri + ".");
        }
        return StoredValue.restore(stored.content().bytes(), context.xml());
    }

    private void add(Call call) {
        DbImport documents =
                importing("db:add", call).valueOrFiles(call.item(1), call.string(2), UUID.randomUUID() + ".xml");
        Set<String> uris = documents.check();
        make(DbChange.PUT, call, () -> {
            refuseExisting(uris, call);
            documents.write();
        });
    }

    private void refuseExisting(Set<String> uris, Call call) {
        for (String uri : uris) {
            if (store.documents(call).entry(uri) != null) {
                throw QueryException.of(
                        "db:conflict",
                        uri.substring(DbPaths.uri(call.string(0), "").length()) + " exists already in " + call.string(0)
                                + ". To replace it, use db:put.");
            }
        }
    }

    private void putBinary(Call call, Item input, String path) {
        Content content = Content.of(Values.binary(Binaries.orText(input)), path, context.xml());
        checkAndPut(importing("db:put", call).content(content, path), call);
    }

    private void put(Call call, Item input, String path) {
        DbImport documents = importing("db:put", call);
        checkAndPut(
                context.xml().has(Profile.Switch.BASEX_DATABASES) && !path.isEmpty()
                        ? documents.valueOrFiles(input, path, path)
                        : documents.value(input, path),
                call);
    }

    private void putValue(Call call) {
        checkAndPut(
                importing("db:put-value", call).content(StoredValue.of(call.value(1), context.xml()), call.string(2)),
                call);
    }

    private GroundedValue list(Call call) {
        if (call.arity() == 0) {
            return Values.strings(store.documents(call).databases().names());
        }
        int prefix = DbPaths.uri(call.string(0), "").length();
        return Values.sequence(Values.lazily(
                DbPaths.entries(call, call.string(1), store.documents(call), context.xml()),
                entry -> Values.string(entry.uri().substring(prefix))));
    }

    private String existing(Call call) {
        return DbPaths.existing(call, store.documents(call), context.xml());
    }

    private static String uriOf(NodeInfo node) {
        String uri = node.getRoot().getSystemId();
        if (DocumentHome.of(node) == null && (!StringUtils.hasLength(uri) || uri.startsWith(ModuleUris.SCHEME))) {
            throw QueryException.of("db:node", "The node is not stored: " + node.toShortString());
        }
        return requireNonNullElse(uri, "");
    }
}
