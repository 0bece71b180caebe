package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.update.Updater;

/** MarkLogic's functions that change a node. They add to the same pending list as XQuery Update. */
public final class XdmpNodeFunctions {
    private XdmpNodeFunctions() {}

    public static Library library() {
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
                    if (Nodes.isDocument(call.item(0))) {
                        updater.replaceChildren(call.node(0), call.value(1));
                    } else {
                        updater.replace(call.value(0), call.value(1));
                    }
                })
                .update("node-delete($old as node())", call -> {
                    if (Nodes.isDocument(call.item(0))) {
                        updater.deleteDocument(call.node(0));
                    } else {
                        updater.delete(call.value(0));
                    }
                });
    }
}
