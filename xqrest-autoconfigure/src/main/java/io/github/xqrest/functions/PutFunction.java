package io.github.xqrest.functions;

import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.work.UnitOfWork;
import java.nio.file.Path;
import java.util.function.Consumer;
import net.sf.saxon.om.NodeInfo;
import org.springframework.util.StringUtils;

/** {@code fn:put}, which stores a node where {@code doc} will find it: in an allowed folder, or in the store. */
public record PutFunction(DocumentStore store, Xml xml, Resources resources, ResultWriter writer) {
    public Library library() {
        return new Library(Namespaces.FN)
                .update("put($node as node(), $uri as xs:string?[, $output as item()?])", this::put);
    }

    private void put(Call call) {
        NodeInfo node = call.node(0);
        String reference = call.string(1);
        if (!Nodes.isDocument(node) && !Nodes.isElement(node)) {
            throw QueryException.of(
                    "err:FOUP0001", "Only a document or an element can be stored, not " + node.toShortString() + ".");
        }
        if (reference.isBlank() || reference.endsWith("/") || reference.startsWith(":")) {
            throw QueryException.of("err:FOUP0002", "This is not the URI of a document: '" + reference + "'.");
        }
        UnitOfWork work = UnitOfWork.of(call);
        work.checkWritable();
        Path file = resources.fileToWrite(reference, call.baseUri());
        if (file != null) {
            Serialization output = Serialization.NONE
                    .with("method", "xml")
                    .overriddenBy(Serialization.ofArgument(call.optionalItem(2), xml));
            Consumer<NodeInfo> write = updated -> work.files()
                    .put(file, writer.write(updated, output, null, null).bytes());
            work.updates().put(node, file.toString(), write);
        } else if (call.isEmpty(2)) {
            String uri = StringUtils.cleanPath(reference.startsWith("/") ? reference : "/" + reference);
            work.updates()
                    .put(node, uri, updated -> store.documents(call).put(uri, Content.of(updated, uri, xml), null));
        } else {
            throw QueryException.of(
                    "xqrest:option",
                    "Serialization parameters apply to files, and " + reference + " names a document in the store.");
        }
    }
}
