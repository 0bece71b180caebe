package io.github.xqrest.functions.basex;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.DocumentList;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.xml.LazyElements;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.StoredValue;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.StoredDocument;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.value.SequenceExtent;

/** The part of BaseX's {@code db:} module that describes, moves and searches what is stored. */
record DbCatalogFunctions(DocumentStore store, Xml xml) {
    private static final String RESOURCE = "($database as xs:string, $path as xs:string)";

    Library library() {
        return new Library(Namespaces.basex("db"))
                .returningOnlyData()
                .read("type" + RESOURCE + " as xs:string", call -> Values.string(typeOf(entry(call))))
                .read(
                        "content-type" + RESOURCE + " as xs:string",
                        call -> Values.string(entry(call).mediaType()))
                .read("is-xml" + RESOURCE + " as xs:boolean", call -> is(call, true))
                .read("is-raw" + RESOURCE + " as xs:boolean", call -> is(call, false))
                .read("list-details([$database as xs:string?, $path as xs:string?]) as element()*", this::details)
                .read("dir" + RESOURCE + " as element()*", this::directory)
                .read(
                        "text($database as xs:string, $values as xs:string*) as text()*",
                        call -> findByValue(call, Stream::of, Nodes::isText))
                .read(
                        "attribute($database as xs:string, $values as xs:string*[, $name as xs:string?]) as attribute()*",
                        call -> findByValue(
                                call,
                                node -> Values.items(SequenceExtent.from(node.iterateAttributeAxis(null))).stream()
                                        .map(NodeInfo.class::cast),
                                attribute -> call.isEmpty(2)
                                        || attribute.getDisplayName().equals(call.string(2))))
                .update(
                        "rename($database as xs:string, $path as xs:string, $new-path as xs:string)",
                        call -> DbChange.RENAME.make(call, store, xml, () -> rename(call)))
                .update(
                        "copy($database as xs:string, $new-name as xs:string)",
                        call -> DbChange.COPY.make(call, store, xml, () -> copy(call, false)))
                .update(
                        "alter($database as xs:string, $new-name as xs:string)",
                        call -> DbChange.ALTER.make(call, store, xml, () -> copy(call, true)));
    }

    private static String typeOf(Entry entry) {
        return entry.kind() == Content.Kind.XML
                ? "xml"
                : entry.mediaType().equals(StoredValue.MEDIA_TYPE) ? "value" : "binary";
    }

    private Entry entry(Call call) {
        Entry entry = store.documents(call).entry(DbPaths.uri(call));
        if (entry == null) {
            throw QueryException.of(
                    xml.has(Profile.Switch.BASEX_ERRORS) ? "err:FODC0002" : "db:get",
                    "There is no resource " + call.string(1) + " in " + existing(call) + ".");
        }
        return entry;
    }

    private GroundedValue is(Call call, boolean isXml) {
        Entry entry = store.documents(call).entry(DbPaths.uri(call));
        return Values.bool(entry != null && (entry.kind() == Content.Kind.XML) == isXml);
    }

    private String existing(Call call) {
        return DbPaths.existing(call, store.documents(call), xml);
    }

    private List<Entry> at(Call call, String path) {
        return DbPaths.entries(call, path, store.documents(call), xml);
    }

    private GroundedValue details(Call call) {
        if (call.isEmpty(0)) {
            return Values.sequence(Values.each(
                    store.documents(call).databases().names(),
                    name -> xml.tree()
                            .start("database")
                            .attribute(
                                    "resources", store.documents(call).search().count(DbPaths.folder(name, "")))
                            .text(name)
                            .end()
                            .element()));
        }
        int prefix = DbPaths.uri(call.string(0), "").length();
        return Values.sequence(new LazyElements<>(
                xml,
                at(call, call.string(1)),
                entry -> resource(entry, entry.uri().substring(prefix), call)));
    }

    /** H2 keeps small content in another table, and its entry then has no size. */
    private long size(Entry entry, Call call) {
        StoredDocument stored = entry.size() > 0 ? null : store.documents(call).stored(entry.uri());
        return stored == null
                ? entry.size()
                : stored.content().asPut().content().size();
    }

    private NodeInfo resource(Entry entry, String name, Call call) {
        return xml.tree()
                .start("resource")
                .attribute("type", typeOf(entry))
                .attribute("raw", entry.kind() != Content.Kind.XML)
                .attribute("content-type", entry.mediaType())
                .attribute("modified-date", entry.modified())
                .attribute("size", xml.has(Profile.Switch.BASEX_DATABASES) ? size(entry, call) : null)
                .text(name)
                .end()
                .element();
    }

    private GroundedValue directory(Call call) {
        String prefix = DbPaths.uri(call.string(0), call.string(1) + "/");
        Map<String, Item> children = new LinkedHashMap<>();
        for (Entry entry : at(call, call.string(1))) {
            if (entry.uri().startsWith(prefix)) {
                String name = entry.uri().substring(prefix.length()).replaceFirst("(?s)/.*", "/");
                children.computeIfAbsent(name, key -> name.endsWith("/") ? folder(name) : resource(entry, name, call));
            }
        }
        return Values.sequence(List.copyOf(children.values()));
    }

    private NodeInfo folder(String name) {
        return xml.tree().leaf("", "dir", name.substring(0, name.length() - 1)).element();
    }

    /** @param candidates maps each node of the database to the nodes whose value is compared */
    private GroundedValue findByValue(
            Call call, Function<NodeInfo, Stream<NodeInfo>> candidates, Predicate<NodeInfo> wanted) {
        Set<String> values = Set.copyOf(call.strings(1));
        List<Item> found = new ArrayList<>();
        DocumentList list = (DocumentList)
                store.documents(call).find(Query.and(DbPaths.folder(existing(call), ""), new Query.IsXml()));
        SequenceIterator documents = list.inDocumentOrder().iterate();
        for (Item document = documents.next(); document != null; document = documents.next()) {
            Watchdog.unwindIfStopped();
            SequenceIterator nodes = ((NodeInfo) document).iterateDescendantAxis(null);
            for (Item node = nodes.next(); node != null; node = nodes.next()) {
                candidates
                        .apply((NodeInfo) node)
                        .filter(one -> wanted.test(one) && values.contains(one.getStringValue()))
                        .forEach(found::add);
            }
        }
        return Values.sequence(found);
    }

    private void rename(Call call) {
        Documents documents = store.documentsForWriting(call);
        String from = DbPaths.uri(call.string(0), call.string(1) + "/");
        String to = DbPaths.uri(call.string(0), call.string(2) + "/");
        UnaryOperator<String> targetOf = uri ->
                uri.startsWith(from) ? to + uri.substring(from.length()) : DbPaths.uri(call.string(0), call.string(2));
        List<Entry> entries = at(call, call.string(1));
        for (Entry entry : entries) {
            Watchdog.unwindIfStopped();
            String target = targetOf.apply(entry.uri());
            if (target.endsWith("/")) {
                throw QueryException.of("db:path", "The path '" + call.string(2) + "' names no document.");
            }
            if (!target.equals(entry.uri()) && documents.entry(target) != null) {
                throw QueryException.of("db:conflict", target + " exists already.");
            }
            Documents.checkName(target);
        }
        documents.atomically(() -> transfer(documents, entries, targetOf, true));
    }

    private void copy(Call call, boolean moving) {
        Documents documents = store.documentsForWriting(call);
        String from = DbPaths.uri(call.string(0), "");
        String to = DbPaths.uri(call.string(1), "");
        if (from.equals(to)) {
            throw QueryException.of("db:conflict", "The database " + call.string(0) + " cannot replace itself.");
        }
        UnaryOperator<String> targetOf = uri -> to + uri.substring(from.length());
        List<Entry> entries = at(call, "");
        Documents.checkName(call.string(1));
        entries.forEach(entry -> Documents.checkName(targetOf.apply(entry.uri())));
        documents.atomically(() -> {
            documents.delete(DbPaths.folder(call.string(1), ""));
            documents.databases().add(call.string(1));
            documents
                    .databases()
                    .setSearchDefaults(call.string(1), documents.databases().searchDefaults(call.string(0)));
            transfer(documents, entries, targetOf, moving);
            if (moving) {
                documents.databases().remove(call.string(0));
            }
        });
    }

    /** A copy joins no collection, because the collection would then hold the document twice. */
    private static void transfer(
            Documents documents, List<Entry> entries, UnaryOperator<String> targetOf, boolean moving) {
        documents.forEachStored(entries, stored -> {
            String old = stored.entry().uri();
            String target = targetOf.apply(old);
            if (!target.equals(old)) {
                documents.transfer(old, target, stored.content(), moving, List.of());
                if (moving) {
                    documents.delete(new Query.HasUri(old));
                }
            }
        });
    }
}
