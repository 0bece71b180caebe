package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.search.CtsQueries;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Query;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.NumericValue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** MarkLogic's functions for the documents, directories and collections in the store. */
final class XdmpStoreFunctions {
    private static final Logger log = LoggerFactory.getLogger(XdmpStoreFunctions.class);
    private static final int MAX_WARNINGS = 100;

    private final Set<String> warned = ConcurrentHashMap.newKeySet();
    private final DocumentStore store;
    private final Xml xml;

    XdmpStoreFunctions(DocumentStore store, Xml xml) {
        this.store = store;
        this.xml = xml;
    }

    Library library() {
        return new Library(Namespaces.XDMP)
                .with(new SpecialForm.ListsDocuments(2), "directory")
                .returningOnlyData()
                .update(
                        "document-insert($uri as xs:string, $root as item()[, $permissions as item()*, $collections as xs:string*, $quality as item()?, $forests as item()*])",
                        this::insert)
                .update("document-delete($uri as xs:string)", call -> {
                    if (store.documentsForWriting(call).delete(new Query.HasUri(call.string(0))) == 0) {
                        throw notFound(call);
                    }
                })
                .update(
                        "directory-delete($directory as xs:string)",
                        call -> store.documentsForWriting(call).delete(directory(call.string(0), true)))
                .update(
                        "collection-delete($name as xs:string)",
                        call -> store.documentsForWriting(call).delete(new Query.InCollection(call.string(0))))
                .update(
                        "document-set-collections($uri as xs:string, $collections as xs:string*)",
                        call -> changeCollections(call, (old, given) -> given))
                .update(
                        "document-add-collections($uri as xs:string, $collections as xs:string*)",
                        call -> changeCollections(
                                call,
                                (old, given) -> Stream.concat(old.stream(), given.stream())
                                        .toList()))
                .update(
                        "document-remove-collections($uri as xs:string, $collections as xs:string*)",
                        call -> changeCollections(
                                call,
                                (old, given) -> old.stream()
                                        .filter(name -> !given.contains(name))
                                        .toList()))
                .read("directory($directory as xs:string[, $depth as xs:string?]) as item()*", this::directory)
                .read(
                        "document-get-collections($uri as xs:string) as xs:string*",
                        call -> Values.strings(store.documents(call).collectionsOf(call.string(0))))
                .pure("estimate($items as item()*[, $maximum as xs:double?]) as xs:integer", call -> {
                    int count = call.value(0).getLength();
                    return Values.integer(
                            call.optionalItem(1) instanceof NumericValue maximum
                                    ? (long) Math.min(count, maximum.getDoubleValue())
                                    : count);
                })
                .pure(
                        "exists($items as item()*) as xs:boolean",
                        call -> Values.bool(call.value(0).getLength() > 0))
                .pure(
                        "node-uri($node as node()) as xs:string?",
                        call -> Values.optional(Nodes.documentUri(call.node(0).getRoot())))
                .pure("document-get-permissions($uri as xs:string) as element()*", call -> Values.EMPTY)
                .pure("default-permissions([$uri as xs:string?]) as element()*", call -> Values.EMPTY)
                .pure("default-collections([$uri as xs:string?]) as xs:string*", call -> Values.EMPTY);
    }

    /** The third argument is MarkLogic's permissions or its newer options. Permissions are rejected, because nothing would enforce them. */
    private void insert(Call call) {
        List<String> collections = new ArrayList<>(call.strings(3));
        Item third = call.optionalItem(2);
        boolean permissions = third != null;
        if (Values.isMap(third)) {
            collections.addAll(Values.texts(call.entries(2).getOrDefault("collections", Values.EMPTY)));
            permissions =
                    call.entries(2).getOrDefault("permissions", Values.EMPTY).head() != null;
            call.entries(2).keySet().forEach(this::warnIfIgnored);
        } else if (third instanceof NodeInfo options && options.getLocalPart().equals("options")) {
            Nodes.elements(Nodes.first(options, "collections")).forEach(name -> collections.add(name.getStringValue()));
            permissions = !Nodes.elements(Nodes.first(options, "permissions")).isEmpty();
            Nodes.elements(options).forEach(option -> warnIfIgnored(option.getLocalPart()));
        }
        if (!call.string(4, "0").equals("0")) {
            warnIfIgnored("quality");
        }
        if (permissions) {
            throw QueryException.of(
                    "xqrest:store", "The store has no permissions on documents. Guard the routes that read them.");
        }
        store.documentsForWriting(call).put(call.string(0), Content.of(call.item(1), call.string(0), xml), collections);
    }

    /** Only warns, because released applications pass these options. Forests only tune MarkLogic's storage, and get no warning. */
    private void warnIfIgnored(String option) {
        if (!option.matches("collections|permissions|forests") && warned.size() < MAX_WARNINGS && warned.add(option)) {
            log.warn("xdmp:document-insert: the option {} is not supported and has no effect", Values.oneLine(option));
        }
    }

    private GroundedValue directory(Call call) {
        Documents documents = store.documents(call);
        boolean deep = CtsFunctions.translatingErrors(() -> CtsQueries.isDeep(call.string(1)));
        return documents.find(Query.and(directory(call.string(0), deep), new Query.IsXml()));
    }

    private static Query.InDirectory directory(String name, boolean deep) {
        if (!name.endsWith("/")) {
            throw QueryException.of("xqrest:store", "The name of a directory ends with a slash: " + name);
        }
        return new Query.InDirectory(name, deep);
    }

    private void changeCollections(Call call, BinaryOperator<Collection<String>> change) {
        if (!store.documentsForWriting(call)
                .changeCollections(call.string(0), old -> change.apply(old, call.strings(1)))) {
            throw notFound(call);
        }
    }

    private static QueryException notFound(Call call) {
        return new QueryException(NamespaceUri.ERR.qName("FOER0000"), "XDMP-DOCNOTFOUND", call.value(0));
    }
}
