package io.github.xqrest.functions.marklogic;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.update.Updater;
import io.github.xqrest.engine.update.WorkContext;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Query;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;

/** MarkLogic's functions that change a node. They add to the same pending list as XQuery Update. */
record XdmpNodeFunctions(DocumentStore store, Xml xml) {
    Library library() {
        Updater updater = Updater.standard();
        return new Library(Namespaces.XDMP)
                .update(
                        "node-insert-child($parent as node(), $new as node()*)",
                        call -> updater.insertLast(call.value(1), call.value(0)))
                .update(
                        "node-insert-before($sibling as node(), $new as node()*)",
                        call -> updater.insertBefore(call.value(1), call.value(0)))
                .update(
                        "node-insert-after($sibling as node(), $new as node()*)",
                        call -> updater.insertAfter(call.value(1), call.value(0)))
                .update("node-replace($old as node(), $new as node()*)", call -> {
                    if (isStoredValue(call.node(0))) {
                        if (call.value(1).getLength() != 1) {
                            throw QueryException.of(
                                    "err:XUTY0010", "A JSON, text or binary document is replaced by one node.");
                        }
                        later(call, (documents, uri) -> documents.put(uri, Content.of(call.item(1), uri, xml), null));
                    } else if (Nodes.isDocument(call.item(0))) {
                        updater.replaceChildren(call.node(0), call.value(1));
                    } else {
                        updater.replace(call.value(0), call.value(1));
                    }
                })
                .update("node-delete($old as node())", call -> {
                    if (isStoredValue(call.node(0))) {
                        later(call, (documents, uri) -> documents.delete(new Query.HasUri(uri)));
                    } else if (Nodes.isDocument(call.item(0))) {
                        updater.deleteDocument(call.node(0));
                    } else {
                        updater.delete(call.value(0));
                    }
                });
    }

    private static boolean isStoredValue(NodeInfo node) {
        return ValueDocument.content(node) != node && DocumentHome.of(node) != null;
    }

    /** Changes a JSON, text or binary document when the pending updates are applied, if the document still exists. */
    private void later(Call call, BiConsumer<Documents, String> change) {
        NodeInfo document = call.node(0);
        String reference = requireNonNull(DocumentHome.of(document)).uri();
        WorkContext.of(call).updates().put(document, reference, unchanged -> {
            Documents documents = store.documentsForWriting(call);
            Stream.of(reference, "/" + reference)
                    .filter(uri -> documents.entry(uri) != null)
                    .findFirst()
                    .ifPresent(uri -> change.accept(documents, uri));
        });
    }
}
