package io.github.xqrest.functions.exist;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Gzip;
import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.DeployedFiles;
import io.github.xqrest.functions.Archive;
import io.github.xqrest.functions.ArchiveWriter;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.store.DocumentStore;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterInputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.springframework.core.io.ByteArrayResource;

/** eXist's {@code compression:} module, for ZIP, gzip and deflate. */
record CompressionFunctions(DocumentStore store, LibraryContext context) {
    private static final String BYTES = "($data as xs:base64Binary?";

    Library library() {
        return new Library(Namespaces.exist("compression"))
                .read(
                        "zip($sources as item()*, $keep-collections as xs:boolean[, $strip-prefix as xs:string]) as xs:base64Binary",
                        io(this::zip))
                .effect(
                        "unzip($zip as xs:base64Binary, $filter as function(*), $filter-parameter as item()*, $action as function(*), $action-parameter as item()*) as item()*",
                        io(this::unzip))
                .pure(
                        "no-filter($path as xs:string, $type as xs:string[, $parameter as item()*]) as xs:boolean",
                        call -> Values.bool(true))
                .pure(
                        "gzip" + BYTES + ") as xs:base64Binary?",
                        bytes(call -> Gzip.of(Bytes.of(Binaries.of(call, 0))).toArray()))
                .pure(
                        "ungzip" + BYTES + ") as xs:base64Binary?",
                        bytes(call -> Archive.read(() -> new GZIPInputStream(input(call)))))
                .pure(
                        "deflate" + BYTES + "[, $raw as xs:boolean]) as xs:base64Binary?",
                        bytes(call -> Archive.read(() -> new DeflaterInputStream(
                                input(call), new Deflater(Deflater.DEFAULT_COMPRESSION, call.isTrue(1))))))
                .pure(
                        "inflate" + BYTES + "[, $raw as xs:boolean]) as xs:base64Binary?",
                        bytes(call -> Archive.read(
                                () -> new InflaterInputStream(input(call), new Inflater(call.isTrue(1))))));
    }

    private interface Reading<T> {
        T of(Call call) throws IOException;
    }

    private static Library.Body io(Reading<GroundedValue> body) {
        return call -> {
            try {
                return body.of(call);
            } catch (IOException damaged) {
                throw DatabaseTree.failure("The data cannot be compressed or read: " + damaged.getMessage());
            }
        };
    }

    private static Library.Body bytes(Reading<byte[]> body) {
        return io(call -> call.isEmpty(0) ? Values.EMPTY : Values.binary(body.of(call)));
    }

    private static InputStream input(Call call) {
        return new ByteArrayInputStream(Binaries.of(call, 0));
    }

    private GroundedValue zip(Call call) throws IOException {
        DatabaseTree tree = new DatabaseTree(store, context.resources().deployed(), context.xml(), call);
        List<Archive.Member> members = new ArrayList<>();
        for (Item source : Values.items(call.value(0))) {
            NodeInfo entry = Nodes.element(source);
            if (entry != null) {
                String name = Nodes.attribute(entry, "name", "");
                if (name.isEmpty() || !entry.getLocalPart().equals("entry")) {
                    throw DatabaseTree.failure("A source is a path, or an entry element with a name.");
                }
                boolean isFolder = "collection".equals(Nodes.attribute(entry, "type"));
                members.add(member(
                        nameOf(name, call) + (isFolder ? "/" : ""),
                        contentOf(entry, tree),
                        "store".equals(Nodes.attribute(entry, "method"))));
                continue;
            }
            String path = DatabaseTree.path(Values.text(source));
            (tree.find(path) != null ? Stream.of(path) : tree.resourcesBelow(tree.existingCollection(path)))
                    .forEach(resource -> members.add(member(nameOf(resource, call), stored(resource, tree), false)));
        }
        return ArchiveWriter.zip(members);
    }

    private static String nameOf(String path, Call call) {
        String prefix = call.string(2);
        return call.isTrue(1)
                ? (path.startsWith(prefix) ? path.substring(prefix.length()) : path).replaceFirst("^/+", "")
                : DatabaseTree.nameOf(path);
    }

    private static Archive.Member member(String name, byte[] content, boolean uncompressed) {
        return Archive.Member.of(
                name, System.currentTimeMillis(), uncompressed ? 0 : -1, new ByteArrayResource(content));
    }

    private static byte[] stored(String path, DatabaseTree tree) {
        return tree.existing(path).content().get().asPut().bytes();
    }

    private byte[] contentOf(NodeInfo entry, DatabaseTree tree) {
        String type = Nodes.attribute(entry, "type", "");
        List<NodeInfo> elements = Nodes.elements(entry);
        if (type.equals("uri")) {
            return stored(DatabaseTree.path(entry.getStringValue().strip()), tree);
        }
        byte[] bytes = type.equals("binary")
                ? Binaries.fromBase64(entry.getStringValue())
                : (elements.isEmpty() ? entry.getStringValue() : context.xml().serialize(elements.get(0)))
                        .getBytes(UTF_8);
        if (bytes == null) {
            throw DatabaseTree.failure("A binary entry holds Base64.");
        }
        return bytes;
    }

    /** An action of four parameters gets each entry's content. One of three returns the path at which to store it. */
    private GroundedValue unzip(Call call) throws IOException {
        DatabaseTree tree = new DatabaseTree(store, context.resources().deployed(), context.xml(), call);
        FunctionItem action = (FunctionItem) call.item(3);
        List<GroundedValue> results = new ArrayList<>();
        try (Archive archive = Archive.open(new ByteArrayResource(Binaries.of(call, 0)))) {
            for (Archive.Member member : archive.members()) {
                if (("/" + member.name() + "/").replace('\\', '/').contains("/../")) {
                    throw DatabaseTree.failure("The name of an entry leads out of its folder: " + member.name());
                }
                GroundedValue name = Values.string(member.name());
                GroundedValue type = Values.string("resource");
                if (!Values.isTrue(call.apply((FunctionItem) call.item(1), List.of(name, type, call.value(2))))) {
                    continue;
                }
                byte[] bytes = archive.bytes(member);
                if (action.getArity() == 3) {
                    String path =
                            DatabaseTree.path(Values.joined(call.apply(action, List.of(name, type, call.value(4)))));
                    tree.put(path, tree.content(bytes, DatabaseTree.mediaTypeOf(path), DeployedFiles.isXml(path)));
                } else {
                    results.add(call.apply(action, List.of(name, type, xmlOrBinary(bytes), call.value(4))));
                }
            }
        }
        return Values.flat(results);
    }

    private GroundedValue xmlOrBinary(byte[] bytes) {
        GroundedValue read = context.reader().read(bytes, null, BodyReader.Shape.ANY);
        return read instanceof NodeInfo ? read : Values.binary(bytes);
    }
}
