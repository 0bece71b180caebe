package io.github.xqrest.restapi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.Options;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.StoredDocument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;

/** The patch that a request has sent, for the content of a document and for its collections. */
final class Patch {
    private static final String XML_METADATA = "/rapi:metadata";
    private static final Pattern JSON_COLLECTIONS =
            Pattern.compile("(?s)/(collections(\\[.*)?|(array-)?node\\([\"']collections[\"']\\))");

    private final Exchange exchange;
    private final PatchPaths paths;
    private final Metadata.Categories categories;
    private final boolean isXml;
    private final List<PatchOperation> operations;

    /** Throws IllegalArgumentException if the body is no patch. */
    Patch(Exchange exchange, Codebase codebase) {
        this.exchange = exchange;
        this.paths = new PatchPaths(codebase);
        this.categories = Metadata.Categories.of(exchange);
        GroundedValue body = SearchRequest.parsed(
                exchange.requestBody().bytes(), exchange.requestBody().type(), exchange);
        NodeInfo root = Nodes.element(body.head());
        this.isXml = root != null;
        this.operations = root == null ? ofJson(body) : ofXml(root);
    }

    private static List<PatchOperation> ofXml(NodeInfo patch) {
        if (!Nodes.isNamed(patch, RestRoute.RAPI, "patch")) {
            throw new IllegalArgumentException("A patch is the element patch in the namespace " + RestRoute.RAPI + ".");
        }
        return Values.each(Nodes.elements(patch), operation -> {
            Map<String, String> prefixes = new TreeMap<>();
            operation
                    .getAllNamespaces()
                    .forEach(binding -> prefixes.put(
                            binding.getPrefix(), binding.getNamespaceUri().toString()));
            Map<String, String> settings = Nodes.attributes(operation).stream()
                    .collect(Collectors.toMap(NodeInfo::getLocalPart, NodeInfo::getStringValue));
            return new PatchOperation(operation.getLocalPart(), settings, prefixes, operation);
        });
    }

    private static List<PatchOperation> ofJson(GroundedValue body) {
        Map<String, GroundedValue> entries = entriesOf(body);
        if (!(entries.get("patch") instanceof ArrayItem patch)
                || !Values.joined(entries.getOrDefault("pathlang", Values.string("xpath")))
                        .equals("xpath")) {
            throw new IllegalArgumentException(
                    "A patch is an object with the array 'patch'. Its paths are XPath; JSONPath is not supported.");
        }
        List<PatchOperation> operations = new ArrayList<>();
        patch.members()
                .forEach(member -> entriesOf(member).forEach((kind, operation) -> {
                    Map<String, GroundedValue> settings = entriesOf(operation);
                    GroundedValue content = settings.remove("content");
                    if (content == null && kind.matches(".*insert|replace") && !settings.containsKey("apply")) {
                        throw new IllegalArgumentException("The operation " + kind + " needs 'content'.");
                    }
                    operations.add(new PatchOperation(
                            kind,
                            Values.textEntries(Values.map(settings)),
                            Map.of(),
                            requireNonNullElse(content, Values.EMPTY)));
                }));
        return operations;
    }

    private static Map<String, GroundedValue> entriesOf(GroundedValue value) {
        if (!(value instanceof MapItem map)) {
            throw new IllegalArgumentException("A patch and its operations are objects.");
        }
        return Values.entries(map);
    }

    void applyTo(StoredDocument stored, Documents documents) {
        String uri = stored.entry().uri();
        RestRoute.orInvalid(() -> {
            Map<Boolean, List<PatchOperation>> onMetadata = operations.stream()
                    .collect(Collectors.partitioningBy(operation -> isOnMetadata(operation, stored, documents)));
            patchContent(requireNonNull(onMetadata.get(false)), stored, documents);
            List<PatchOperation> ofCollections = Values.each(requireNonNull(onMetadata.get(true)), this::onCollections);
            if (!ofCollections.isEmpty()) {
                GroundedValue patched =
                        patchedJson(Metadata.write(documents.collectionsOf(uri), true, exchange.xml()), ofCollections);
                GroundedValue names = entriesOf(patched).getOrDefault("collections", Values.EMPTY);
                documents.changeCollections(
                        uri,
                        before ->
                                Values.texts(names instanceof ArrayItem array ? Values.flat(array.members()) : names));
            }
            return uri;
        });
    }

    private boolean isOnMetadata(PatchOperation operation, StoredDocument stored, Documents documents) {
        boolean fits = isXml
                ? operation.place().startsWith(XML_METADATA)
                : JSON_COLLECTIONS.matcher(operation.place()).matches();
        boolean isNamed = !exchange.parameters().query("category").isEmpty();
        if (isNamed && categories.content() != (categories.metadata() != null)) {
            return !categories.content();
        }
        if (fits
                && !isXml
                && documents.get(stored.entry().uri()) instanceof MapItem map
                && Values.entries(map).containsKey("collections")) {
            throw new IllegalArgumentException(
                    "The document has a property 'collections' too. Name one category, content or collections.");
        }
        return fits;
    }

    /** Returns the operation as it is written for the metadata in JSON. */
    private PatchOperation onCollections(PatchOperation operation) {
        Map<String, String> settings = new HashMap<>(operation.settings());
        settings.replaceAll(
                (name, value) -> value.replace(XML_METADATA + "/rapi:collections/rapi:collection", "/collections")
                        .replace(XML_METADATA + "/rapi:collections", "/array-node('collections')"));
        PatchOperation inJson = new PatchOperation(
                operation.kind(),
                settings,
                Map.of(),
                operation.content() instanceof NodeInfo element
                        ? Values.string(element.getStringValue().strip())
                        : operation.content());
        if (!JSON_COLLECTIONS.matcher(inJson.place()).matches()
                || (operation.content() instanceof NodeInfo element
                        && Nodes.elements(element).size() > 1)) {
            throw new IllegalArgumentException(
                    "The only metadata here are collections, one for each operation: " + operation.place());
        }
        return inJson;
    }

    private void patchContent(List<PatchOperation> ofContent, StoredDocument stored, Documents documents) {
        if (ofContent.isEmpty()) {
            return;
        }
        String uri = stored.entry().uri();
        if (stored.entry().kind() != (isXml ? Content.Kind.XML : Content.Kind.JSON)) {
            throw new IllegalArgumentException("A patch in XML is for XML, and one in JSON for JSON. " + uri + " is "
                    + stored.entry().kind() + ".");
        }
        GroundedValue document = requireNonNull(documents.get(uri));
        if (document instanceof NodeInfo node) {
            XmlPatchTree tree = new XmlPatchTree(node, paths);
            ofContent.forEach(operation -> operation.applyTo(tree, paths));
            tree.applyChanges(exchange.work().updates());
        } else {
            String json = exchange.services()
                    .writer()
                    .text(patchedJson(document, ofContent), Serialization.json(Options.NONE));
            documents.put(
                    uri, new Content(Content.Kind.JSON, stored.content().mediaType(), json.getBytes(UTF_8)), null);
        }
    }

    private GroundedValue patchedJson(GroundedValue document, List<PatchOperation> changes) {
        JsonPatchTree tree = new JsonPatchTree(document, paths);
        changes.forEach(operation -> operation.applyTo(tree, paths));
        return tree.patched();
    }
}
