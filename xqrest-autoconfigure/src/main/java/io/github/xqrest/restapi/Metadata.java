package io.github.xqrest.restapi;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The metadata of a document, which is only its collections, and the parameter {@code category} that asks for it. */
final class Metadata {
    private static final String RAPI = RestRoute.RAPI;

    private Metadata() {}

    /** @param metadata the category that the client has named for it, or null if it does not want it */
    record Categories(boolean content, @Nullable String metadata) {
        static Categories of(Exchange exchange) {
            List<String> named = exchange.parameters().query("category").stream()
                    .filter(name -> !name.isEmpty())
                    .toList();
            named.stream()
                    .filter(name -> !name.matches("content|collections|metadata|none"))
                    .findFirst()
                    .ifPresent(other -> {
                        throw RestRoute.error(
                                400,
                                "REST-UNSUPPORTEDPARAM",
                                "The category is content, collections or metadata. Documents have no " + other
                                        + " here.");
                    });
            return new Categories(
                    named.isEmpty() || named.contains("content"),
                    named.contains("metadata") ? "metadata" : named.contains("collections") ? "collections" : null);
        }
    }

    static Item write(List<String> collections, boolean asJson, Xml xml) {
        if (asJson) {
            return Values.map(Map.of("collections", Values.array(Values.each(collections, Values::string))));
        }
        TreeBuilder tree = xml.tree().start(RAPI, "rapi:metadata").start(RAPI, "rapi:collections");
        collections.forEach(name -> tree.leaf(RAPI, "rapi:collection", name));
        return tree.end().end().element();
    }

    /** Returns the collections. In XML and in the tree of JSON alike, they are the children of {@code collections}, or else its text. */
    static List<String> read(GroundedValue document) {
        NodeInfo metadata = Nodes.element(document.head());
        if (metadata == null && document.head() != null) {
            throw RestRoute.error(400, "RESTAPI-INVALIDCONTENT", "Metadata is XML or JSON.");
        }
        for (NodeInfo part : Nodes.elements(metadata)) {
            boolean empty = Nodes.elements(part).isEmpty()
                    && part.getStringValue().strip().matches("0?");
            if (!part.getLocalPart().equals("collections") && !empty) {
                throw RestRoute.error(
                        400, "REST-UNSUPPORTEDPARAM", "Documents have no " + part.getLocalPart() + " here.");
            }
        }
        NodeInfo collections = Nodes.first(metadata, "collections");
        List<NodeInfo> names = Nodes.elements(collections);
        return collections != null
                        && names.isEmpty()
                        && !collections.getStringValue().isBlank()
                ? List.of(collections.getStringValue())
                : Values.each(names, NodeInfo::getStringValue);
    }
}
