package io.github.xqrest.functions.marklogic;

import io.github.xqrest.content.Gzip;
import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.functions.Archive;
import io.github.xqrest.functions.ArchiveWriter;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.web.WebFunctions;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.http.MediaType;

/** MarkLogic's functions for zip and gzip. */
record XdmpZipFunctions(XdmpContent content) {
    private static final String NAMESPACE = "xdmp:zip";

    Library library() {
        return new Library(Namespaces.XDMP)
                .returningOnlyData()
                .effect("zip-create($manifest as node(), $nodes as item()+) as xs:base64Binary", this::create)
                .pure("zip-manifest($zip as item()) as element()", call -> read(call, true, this::manifest))
                .pure(
                        "zip-get($zip as item(), $name as xs:string[, $options as item()?]) as document-node()",
                        call -> read(call, true, zip -> document(zip, call.string(1), call.optionalItem(2))))
                .effect(
                        "gzip($value as item()) as xs:base64Binary",
                        call -> Values.binary(
                                Gzip.of(Bytes.of(content.bytes(call.item(0)))).toArray()))
                .pure(
                        "gunzip($gzip as item(), $options as item()?) as document-node()",
                        call -> read(call, false, gzip -> document(gzip, "", call.optionalItem(1))));
    }

    private GroundedValue create(Call call) {
        List<NodeInfo> parts = Nodes.elements(Nodes.element(call.item(0)), "part");
        List<Item> nodes = Values.items(call.value(1));
        if (parts.size() != nodes.size()) {
            throw failure("The manifest has " + parts.size() + " parts, but there are " + nodes.size() + " nodes.");
        }
        long now = System.currentTimeMillis();
        List<Archive.Member> members = IntStream.range(0, parts.size())
                .mapToObj(at -> Archive.Member.of(
                        parts.get(at).getStringValue().strip(),
                        now,
                        -1,
                        new ByteArrayResource(content.bytes(nodes.get(at)))))
                .toList();
        try {
            return ArchiveWriter.zip(members);
        } catch (IOException error) {
            throw failure("The archive cannot be written: " + error.getMessage());
        }
    }

    private static GroundedValue read(Call call, boolean isZip, Archive.Callback callback) {
        try (Archive archive = Archive.open(new ByteArrayResource(Binaries.of(call, 0)))) {
            if (archive.isZip() != isZip) {
                throw failure("This is no " + (isZip ? "zip" : "gzip") + " archive.");
            }
            return callback.apply(archive);
        } catch (IOException damaged) {
            throw failure("The archive cannot be read: " + damaged.getMessage());
        }
    }

    private GroundedValue manifest(Archive zip) {
        TreeBuilder parts = content.xml().tree().start(NAMESPACE, "parts");
        zip.members()
                .forEach(member -> parts.start(NAMESPACE, "part")
                        .attribute("uncompressed-size", member.entry().getSize())
                        .attribute("compressed-size", member.entry().getCompressedSize())
                        .attribute("encrypted", false)
                        .text(Encodings.legal(member.name()))
                        .end());
        return parts.end().element();
    }

    private GroundedValue document(Archive archive, String name, @Nullable Item options) throws IOException {
        Archive.Member member = archive.members().stream()
                .filter(one -> one.name().equals(name))
                .findFirst()
                .orElseThrow(() -> failure("The archive has no part " + name + "."));
        return content.document(
                archive.bytes(member),
                MediaType.parseMediaType(WebFunctions.contentType(name)),
                XdmpOptions.of(
                        archive.isZip() ? "xdmp:zip-get" : "xdmp:gunzip", options, "format", "encoding", "repair"));
    }

    private static QueryException failure(String description) {
        return QueryException.of("xdmp:ZIP", description);
    }
}
