package io.github.xqrest.functions.basex;

import static io.github.xqrest.functions.basex.ArchiveFactory.create;
import static io.github.xqrest.functions.basex.ArchiveFactory.failed;
import static io.github.xqrest.functions.basex.ArchiveFactory.filesOf;
import static io.github.xqrest.functions.basex.ArchiveFactory.members;

import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.FileBinary;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.resources.Folders;
import io.github.xqrest.engine.resources.ResourcePolicy;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.Archive;
import io.github.xqrest.functions.ArchiveWriter;
import io.github.xqrest.functions.Binaries;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.zip.ZipEntry;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.springframework.core.io.Resource;

/** BaseX's {@code archive:} module, for zip and gzip. An archive is binary, or the path of a file. */
record ArchiveFunctions(Xml xml, Resources resources) {
    private static final String NAMESPACE = Namespaces.basex("archive");
    private static final String ARCHIVE = "$archive as xs:anyAtomicType";
    private static final String CONTENTS = "$entries as item()*, $contents as item()*";

    Library library() {
        return new Library(NAMESPACE)
                .returningOnlyData()
                .with(new SpecialForm.Streams(1), "create")
                .with(new SpecialForm.Streams(2), "write")
                .pure(
                        "create(" + CONTENTS + "[, $options as map(*)?]) as xs:base64Binary",
                        call -> FileBinary.of(create(members(call, 0), call, 2)))
                .read(
                        "create-from($folder as xs:string[, $options as map(*)?, $entries as item()*]) as xs:base64Binary",
                        call -> FileBinary.of(create(filesOf(call, resources)::forEach, call, 1)))
                .irreversible(
                        "write($file as xs:string, " + CONTENTS + "[, $options as map(*)?]) as empty-sequence()",
                        this::write)
                .read(
                        "entries(" + ARCHIVE + ") as element()*",
                        call -> opened(
                                call, 0, archive -> Values.sequence(Values.each(archive.members(), this::describe))))
                .read("options(" + ARCHIVE + ") as map(*)", call -> opened(call, 0, ArchiveFunctions::options))
                .read(
                        "extract-binary(" + ARCHIVE + "[, $entries as item()*]) as xs:base64Binary*",
                        call -> extract(call, Values::binary))
                .read(
                        "extract-text(" + ARCHIVE + "[, $entries as item()*, $encoding as xs:string?]) as xs:string*",
                        call -> extract(
                                call,
                                bytes -> Values.string(Encodings.file(
                                        bytes,
                                        call.isEmpty(2) ? null : Binaries.charset(call.string(2), "archive:encode")))))
                .irreversible(
                        "extract-to($folder as xs:string, " + ARCHIVE + "[, $entries as item()*]) as empty-sequence()",
                        call -> opened(call, 1, archive -> extractTo(archive, call)))
                .read(
                        "update(" + ARCHIVE + ", " + CONTENTS + ") as xs:base64Binary",
                        call -> changed(call, all -> members(call, 1).accept(member -> all.put(member.name(), member))))
                .read(
                        "delete(" + ARCHIVE + ", $entries as item()*) as xs:base64Binary",
                        call -> changed(call, all -> call.strings(1).forEach(all::remove)));
    }

    private GroundedValue opened(Call call, int index, Archive.Callback callback) {
        byte[] bytes = Values.bytes(call.item(index));
        Resource file = bytes != null ? Bytes.of(bytes) : file(call.string(index), call.baseUri());
        try (Archive archive = Archive.open(file)) {
            return callback.apply(archive);
        } catch (IOException failure) {
            throw failed(failure);
        }
    }

    private Resource file(String path, String base) {
        List<Folders.Member> files = new Folders(resources).files(path, base);
        if (files == null || files.size() != 1 || !files.get(0).path().isEmpty()) {
            throw QueryException.of("file:not-found", "There is no file " + path + ".");
        }
        return files.get(0).content();
    }

    private NodeInfo describe(Archive.Member member) {
        ZipEntry entry = member.entry();
        return xml.tree()
                .start(NAMESPACE, "archive:entry")
                .attribute("size", entry.getSize() < 0 ? null : (Long) entry.getSize())
                .attribute("last-modified", entry.getTime() < 0 ? null : Instant.ofEpochMilli(entry.getTime()))
                .attribute("compressed-size", entry.getCompressedSize() < 0 ? null : (Long) entry.getCompressedSize())
                .text(Encodings.legal(member.name()))
                .end()
                .element();
    }

    private static GroundedValue options(Archive archive) {
        boolean stored = archive.members().stream().limit(1).anyMatch(member -> member.level() == 0);
        return Values.map(Map.of(
                "format", Values.string(archive.isZip() ? "zip" : "gzip"),
                "algorithm", Values.string(stored ? "stored" : "deflate")));
    }

    /** Returns the members that the argument names, or all if it names none, in the order of the archive. */
    private static List<Archive.Member> chosen(Archive archive, Call call, int index) {
        Set<String> names = Set.copyOf(call.strings(index));
        return archive.members().stream()
                .filter(member -> names.isEmpty() || !archive.isZip() || names.contains(member.name()))
                .toList();
    }

    private GroundedValue extract(Call call, Function<byte[], Item> convert) {
        return opened(call, 0, archive -> {
            List<Item> items = new ArrayList<>();
            for (Archive.Member member : chosen(archive, call, 1)) {
                items.add(convert.apply(archive.bytes(member)));
            }
            return Values.sequence(items);
        });
    }

    private GroundedValue extractTo(Archive archive, Call call) throws IOException {
        Path folder = resources.forWritingNow(ResourcePolicy.toPath(call.string(0)));
        Map<Path, Archive.Member> files = new LinkedHashMap<>();
        for (Archive.Member member : chosen(archive, call, 2)) {
            Path file = member.name().contains("\0")
                    ? folder
                    : folder.resolve(member.name().replace('\\', '/')).normalize();
            if (!file.startsWith(folder) || file.equals(folder)) {
                throw QueryException.of(
                        "archive:error", "The entry '" + member.name() + "' names no file within the folder.");
            }
            files.put(resources.forWritingNow(file), member);
        }
        for (Map.Entry<Path, Archive.Member> file : files.entrySet()) {
            Watchdog.unwindIfStopped();
            Files.createDirectories(file.getKey().getParent());
            Files.write(file.getKey(), Archive.read(file.getValue().content()));
        }
        return Values.EMPTY;
    }

    private GroundedValue changed(Call call, Consumer<Map<String, Archive.Member>> change) {
        return opened(call, 0, archive -> {
            if (!archive.isZip()) {
                throw QueryException.of("archive:modify", "A gzip archive cannot be changed.");
            }
            Map<String, Archive.Member> all = new LinkedHashMap<>();
            archive.members().forEach(member -> all.put(member.name(), member));
            change.accept(all);
            return ArchiveWriter.zip(all.values());
        });
    }

    private GroundedValue write(Call call) {
        Path file = resources.forWritingNow(ResourcePolicy.toPath(call.string(0)));
        try (Bytes archive = create(members(call, 1), call, 3);
                OutputStream out = Files.newOutputStream(file)) {
            archive.getInputStream().transferTo(out);
        } catch (IOException failure) {
            throw failed(failure);
        }
        return Values.EMPTY;
    }
}
