package io.github.xqrest.functions;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.StringValue;
import org.springframework.util.StringUtils;

/** The store under BaseX's and MarkLogic's names, and SQL. A BaseX database is a top folder of the one store. */
final class StoreFunctions {
    private final StoreAccess store;

    StoreFunctions(StoreAccess store) {
        this.store = store;
    }

    List<Library> libraries() {
        return List.of(
                basex(),
                markLogic(),
                new Library(Namespaces.basex("update")).action("output($items as item()*)", StoreFunctions::output),
                new Library(Namespaces.XQREST)
                        .effect(
                                "query($sql as xs:string[, $parameters as item()?]) as map(*)*",
                                call -> store.transaction().statements().query(call.string(0), call.entries(1)))
                        .effect("update($sql as xs:string[, $parameters as item()?]) as xs:integer", call -> {
                            StoreAccess.checkWritable();
                            return Values.integer(
                                    store.transaction().statements().update(call.string(0), call.entries(1)));
                        }));
    }

    private Library basex() {
        return new Library(Namespaces.basex("db"))
                .action(
                        "create($database as xs:string[, $inputs as item()*, $paths as xs:string*, $options as item()?])",
                        this::create)
                .action("drop($database as xs:string)", call -> {
                    store.documentsForWriting().delete(folder(existing(call), ""));
                    store.documents().removeDatabase(call.string(0));
                })
                .effect("open($database as xs:string[, $path as xs:string?]) as item()*", this::get)
                .effect("get($database as xs:string[, $path as xs:string?]) as item()*", this::get)
                .effect("get-binary($database as xs:string, $path as xs:string) as xs:base64Binary", this::getBinary)
                .action(
                        "put($database as xs:string, $input as item(), $path as xs:string[, $options as item()?])",
                        call -> put(call, call.item(1), call.string(2)))
                .action(
                        "put-binary($database as xs:string, $input as item(), $path as xs:string)",
                        call -> put(
                                call,
                                Values.bytes(call.item(1)) != null
                                        ? call.item(1)
                                        : Values.binary(call.string(1).getBytes(UTF_8)),
                                call.string(2)))
                .action(
                        "replace($database as xs:string, $path as xs:string, $input as item()[, $options as item()?])",
                        call -> put(call, call.item(2), call.string(1)))
                .action(
                        "add($database as xs:string, $input as item()[, $path as xs:string?, $options as item()?])",
                        this::add)
                .action(
                        "delete($database as xs:string, $path as xs:string)",
                        call -> store.documentsForWriting().delete(at(call.string(0), call.string(1))))
                .effect(
                        "exists($database as xs:string[, $path as xs:string?]) as xs:boolean",
                        call -> Values.bool(
                                call.isEmpty(1)
                                        ? exists(call.string(0))
                                        : store.documents().entry(uri(call.string(0), call.string(1))) != null))
                .effect("list([$database as xs:string, $path as xs:string?]) as xs:string*", this::list)
                .pure(
                        "path($node as node()) as xs:string",
                        call -> Values.string(uriOf(call.node(0)).replaceFirst("^/[^/]*/", "")))
                .pure(
                        "name($node as node()) as xs:string",
                        call -> Values.string(uriOf(call.node(0)).replaceFirst("^/([^/]*)/.*", "$1")))
                .action("output($items as item()*)", StoreFunctions::output);
    }

    private Library markLogic() {
        return new Library(Namespaces.XDMP)
                .action(
                        "document-insert($uri as xs:string, $root as item()[, $permissions as item()*, $collections as xs:string*, $quality as item()?, $forests as item()*])",
                        this::insert)
                .action("document-delete($uri as xs:string)", call -> {
                    if (store.documentsForWriting().delete(new Query.HasUri(call.string(0))) == 0) {
                        throw new QueryException(NamespaceUri.ERR.qName("FOER0000"), "XDMP-DOCNOTFOUND", call.value(0));
                    }
                })
                .action(
                        "directory-delete($directory as xs:string)",
                        call -> store.documentsForWriting().delete(directory(call.string(0), true)))
                .action(
                        "collection-delete($name as xs:string)",
                        call -> store.documentsForWriting().delete(new Query.InCollection(call.string(0))))
                .effect("directory($directory as xs:string[, $depth as xs:string?]) as item()*", this::directory)
                .effect(
                        "document-get-collections($uri as xs:string) as xs:string*",
                        call -> Values.strings(store.documents().collectionsOf(call.string(0))))
                .pure(
                        "estimate($items as item()*) as xs:integer",
                        call -> Values.integer(call.value(0).getLength()))
                .pure(
                        "exists($items as item()*) as xs:boolean",
                        call -> Values.bool(call.value(0).getLength() > 0))
                .pure(
                        "node-uri($node as node()) as xs:string?",
                        call -> Values.optional(call.node(0).getRoot().getSystemId()))
                .pure("default-permissions([$uri as xs:string?]) as element()*", call -> Values.EMPTY)
                .pure("default-collections([$uri as xs:string?]) as xs:string*", call -> Values.EMPTY);
    }

    private static void output(Call call) {
        Exchange.current().output().addAll(Values.items(call.value(0)));
    }

    private void create(Call call) {
        List<Item> inputs = Values.items(call.value(1));
        List<String> paths = inputs.size() == 1 && call.isEmpty(2) ? List.of(call.string(0) + ".xml") : call.strings(2);
        if (inputs.size() != paths.size()) {
            throw QueryException.of(
                    "db:args", "db:create has " + inputs.size() + " inputs but " + paths.size() + " paths.");
        }
        store.documentsForWriting().delete(folder(call.string(0), ""));
        store.documents().addDatabase(call.string(0));
        IntStream.range(0, inputs.size())
                .forEach(i -> put(call, loaded(inputs.get(i), paths.get(i), call), paths.get(i)));
    }

    private GroundedValue get(Call call) {
        String path = call.string(1);
        GroundedValue one =
                path.replace("/", "").isEmpty() ? null : store.documents().get(uri(call.string(0), path));
        return one != null ? one : store.documents().find(Query.and(folder(existing(call), path), new Query.IsXml()));
    }

    private GroundedValue getBinary(Call call) {
        Documents.Stored stored = store.documents().stored(uri(call.string(0), call.string(1)));
        if (stored == null) {
            throw QueryException.of("db:get", "There is no resource " + call.string(1) + " in " + call.string(0) + ".");
        }
        return Values.binary(stored.content().bytes());
    }

    private void add(Call call) {
        String path = call.string(2, UUID.randomUUID() + ".xml");
        if (store.documents().entry(uri(call.string(0), path)) != null) {
            throw QueryException.of(
                    "db:conflict", path + " exists already in " + call.string(0) + ". To replace it, use db:put.");
        }
        put(call, loaded(call.item(1), path, call), path);
    }

    /** These two take the name of a file in place of XML. With db:put, text is only ever text. */
    private static Item loaded(Item input, String path, Call call) {
        boolean namesFile = input instanceof StringValue
                && !input.getStringValue().stripLeading().startsWith("<")
                && (path.endsWith(".xml") || !path.contains("."));
        Item document = namesFile ? call.engine().resources().document(input.getStringValue(), call.baseUri()) : input;
        if (document == null) {
            throw QueryException.of(
                    "err:FODC0002",
                    "The input is neither XML nor the name of a file that may be read: "
                            + StringUtils.truncate(input.getStringValue()));
        }
        return document;
    }

    private void put(Call call, Item input, String path) {
        String uri = uri(call.string(0), path);
        if (uri.endsWith("/")) {
            throw QueryException.of("db:path", "The path '" + path + "' names no document.");
        }
        store.documentsForWriting().addDatabase(call.string(0));
        store.documents().put(uri, Content.of(input, uri, call.engine()), null);
    }

    private GroundedValue list(Call call) {
        if (call.arity() == 0) {
            return Values.strings(store.documents().databases());
        }
        int prefix = uri(existing(call), "").length();
        return Values.strings(store.documents().search().entries(at(call.string(0), call.string(1))).stream()
                .map(entry -> entry.uri().substring(prefix))
                .toList());
    }

    /** The third argument is MarkLogic's permissions, or its newer options. Permissions would be ignored, so they are refused. */
    private void insert(Call call) {
        List<String> collections = new ArrayList<>(call.strings(3));
        Item third = call.optionalItem(2);
        boolean permissions = third != null;
        if (Values.isMap(third)) {
            collections.addAll(Values.texts(call.entries(2).getOrDefault("collections", Values.EMPTY)));
            permissions = call.entries(2).containsKey("permissions");
        } else if (third instanceof NodeInfo options && options.getLocalPart().equals("options")) {
            Nodes.elements(Nodes.first(options, "collections")).forEach(name -> collections.add(name.getStringValue()));
            permissions = !Nodes.elements(Nodes.first(options, "permissions")).isEmpty();
        }
        if (permissions) {
            throw QueryException.of(
                    "xqrest:store", "The store has no permissions on documents. Guard the routes that read them.");
        }
        store.documentsForWriting()
                .put(call.string(0), Content.of(call.item(1), call.string(0), call.engine()), collections);
    }

    private GroundedValue directory(Call call) {
        return store.documents()
                .find(Query.and(directory(call.string(0), call.string(1).equals("infinity")), new Query.IsXml()));
    }

    private static Query.InDirectory directory(String name, boolean deep) {
        if (!name.endsWith("/")) {
            throw QueryException.of("xqrest:store", "The name of a directory ends with a slash: " + name);
        }
        return new Query.InDirectory(name, deep);
    }

    private boolean exists(String database) {
        return store.documents().databases().contains(database)
                || store.documents().search().exists(folder(database, ""));
    }

    private String existing(Call call) {
        if (!exists(call.string(0))) {
            throw QueryException.of("db:get", "There is no database " + call.string(0) + ".");
        }
        return call.string(0);
    }

    private static Query at(String database, String path) {
        return path.isEmpty()
                ? folder(database, path)
                : Query.or(new Query.HasUri(uri(database, path)), folder(database, path));
    }

    private static Query folder(String database, String path) {
        return new Query.InDirectory(uri(database, path + "/"));
    }

    private static String uri(String database, String path) {
        if (database.isEmpty() || database.contains("/")) {
            throw QueryException.of("db:name", "This is not the name of a database: '" + database + "'.");
        }
        String uri = "/" + database + "/" + path;
        return uri.contains("//") ? uri.replaceAll("/+", "/") : uri;
    }

    private static String uriOf(NodeInfo node) {
        return requireNonNullElse(node.getRoot().getSystemId(), "");
    }
}
