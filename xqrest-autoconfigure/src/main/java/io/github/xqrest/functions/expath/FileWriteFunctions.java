package io.github.xqrest.functions.expath;

import static io.github.xqrest.functions.expath.FileAccess.io;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.ResourcePolicy;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.Binaries;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.List;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import org.springframework.util.FileSystemUtils;

/** The part of the EXPath File module that changes files in allowed folders. A rollback does not undo its changes. */
public final class FileWriteFunctions {
    private static final SecureRandom RANDOM = new SecureRandom();

    private final FileAccess files;
    private final Resources resources;
    private final Xml xml;
    private final ResultWriter writer;

    public FileWriteFunctions(Xml xml, Resources resources, ResultWriter writer) {
        this.files = new FileAccess(resources);
        this.resources = resources;
        this.xml = xml;
        this.writer = writer;
    }

    public Library library() {
        Library library = new Library(Namespaces.FILE)
                .irreversible(
                        "create-dir($dir as xs:string) as empty-sequence()",
                        io(call -> done(Files.createDirectories(files.writable(call)))))
                .irreversible(
                        "delete($path as xs:string[, $recursive as xs:boolean?]) as empty-sequence()", io(this::delete))
                .irreversible("copy($source as xs:string, $target as xs:string) as empty-sequence()", io(this::copy))
                .irreversible("move($source as xs:string, $target as xs:string) as empty-sequence()", io(this::move))
                .pure("temp-dir() as xs:string", call -> Values.string(temporaryFolder() + File.separator))
                .irreversible(
                        "create-temp-file($prefix as xs:string, $suffix as xs:string[, $dir as xs:string?]) as xs:string",
                        io(call -> Values.string(createTemporary(call, false).toString())))
                .irreversible(
                        "create-temp-dir($prefix as xs:string, $suffix as xs:string[, $dir as xs:string?]) as xs:string",
                        io(call -> Values.string(createTemporary(call, true) + File.separator)));
        defineWriters(library, "write", StandardOpenOption.TRUNCATE_EXISTING);
        defineWriters(library, "append", StandardOpenOption.APPEND);
        return library;
    }

    private void defineWriters(Library library, String verb, StandardOpenOption mode) {
        String offset = verb.equals("write") ? "[, $offset as xs:integer?]" : "";
        String encoding = "[, $encoding as xs:string?]) as empty-sequence()";
        library.irreversible(
                        verb + "-binary($file as xs:string, $value as xs:anyAtomicType" + offset
                                + ") as empty-sequence()",
                        io(call -> call.isEmpty(2) ? write(call, Binaries.of(call, 1), mode) : writeAt(call)))
                .irreversible(
                        verb + "-text-lines($file as xs:string, $values as xs:string*" + encoding,
                        io(call -> write(call, encode(lines(call.strings(1)), call), mode)))
                .irreversible(
                        verb + "-text($file as xs:string, $value as xs:string" + encoding,
                        io(call -> write(call, encode(call.string(1), call), mode)))
                .irreversible(
                        verb + "($file as xs:string, $items as item()*[, $output as item()?]) as empty-sequence()",
                        io(call -> write(call, serialize(call), mode)));
    }

    private static String lines(List<String> lines) {
        return lines.stream().map(line -> line + System.lineSeparator()).collect(joining());
    }

    private static GroundedValue done(Path changed) {
        return Values.EMPTY;
    }

    private GroundedValue write(Call call, byte[] bytes, StandardOpenOption mode) throws IOException {
        Path file = files.writable(call);
        if (!Files.isDirectory(file.resolveSibling("."))) {
            throw QueryException.of("file:no-dir", "The folder of " + call.string(0) + " does not exist.");
        }
        if (Files.isDirectory(file)) {
            throw QueryException.of("file:is-dir", call.string(0) + " is a folder.");
        }
        return done(Files.write(file, bytes, StandardOpenOption.CREATE, StandardOpenOption.WRITE, mode));
    }

    private GroundedValue writeAt(Call call) throws IOException {
        Path file = files.writable(call);
        long offset = call.longValue(2, 0);
        long size = Files.exists(file) ? Files.size(file) : 0;
        if (offset < 0 || offset > size) {
            throw QueryException.of("file:out-of-range", "The file has " + size + " bytes.");
        }
        write(call, new byte[0], StandardOpenOption.APPEND);
        try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "rw")) {
            open.seek(offset);
            open.write(Binaries.of(call, 1));
        }
        return Values.EMPTY;
    }

    private static byte[] encode(String text, Call call) {
        return Binaries.encode(
                text, Binaries.charset(call.string(2, "UTF-8"), "file:unknown-encoding"), "file:io-error");
    }

    private byte[] serialize(Call call) {
        return writer.write(call.value(1), Serialization.ofArgument(call.optionalItem(2), xml), null, null)
                .bytes();
    }

    private GroundedValue delete(Call call) throws IOException {
        Path path = resources.requireNotStaged(files.writable(call));
        if (!call.isTrue(1) || !Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
            Files.delete(path);
        } else {
            FileSystemUtils.deleteRecursively(path);
        }
        return Values.EMPTY;
    }

    private GroundedValue copy(Call call) throws IOException {
        String jarPath = files.pathInJar(call);
        if (jarPath != null) {
            return done(Files.write(targetOf(Path.of(jarPath), false, call), files.read(call)));
        }
        Path source = existing(resources.requireNotStaged(files.readable(call)));
        Path target = targetOf(source, Files.isDirectory(source), call);
        try (Stream<Path> tree = Files.walk(source, FileVisitOption.FOLLOW_LINKS)) {
            for (Path from : tree.toList()) {
                // Check each path, because a link may lead out of the allowed folders.
                Path to = files.writable(target.resolve(source.relativize(files.readable(from))));
                if (Files.isDirectory(from)) {
                    Files.createDirectories(to);
                } else if (Files.isDirectory(to)) {
                    throw QueryException.of("file:is-dir", to + " is a folder.");
                } else if (!Files.exists(to) || !Files.isSameFile(from, to)) {
                    // Write into the existing file, so that it keeps its permissions.
                    try (OutputStream out = Files.newOutputStream(to)) {
                        Files.copy(from, out);
                    }
                }
            }
        }
        return Values.EMPTY;
    }

    private GroundedValue move(Call call) throws IOException {
        Path source = existing(resources.requireNotStaged(files.writable(call)));
        Path target = Files.move(
                source, targetOf(source, Files.isDirectory(source), call), StandardCopyOption.REPLACE_EXISTING);
        resources.noteMoved(source, target);
        return Values.EMPTY;
    }

    private static Path existing(Path path) throws NoSuchFileException {
        if (!Files.exists(path)) {
            throw new NoSuchFileException(path.toString());
        }
        return path;
    }

    /** If the target is a folder, the source goes into that folder under its own name. */
    private Path targetOf(Path source, boolean isFolder, Call call) {
        Path named = ResourcePolicy.toPath(call.string(1));
        Path target = files.writable(Files.isDirectory(named) ? named.resolve(source.getFileName()) : named);
        if (isFolder && Files.isRegularFile(target)) {
            throw QueryException.of("file:exists", call.string(1) + " exists and is not a folder.");
        }
        if (!isFolder && Files.isDirectory(target)) {
            throw QueryException.of("file:is-dir", target + " is a folder.");
        }
        if (isFolder && target.startsWith(source)) {
            throw QueryException.of("file:io-error", call.string(0) + " cannot be put inside itself.");
        }
        if (!isFolder && !Files.isDirectory(target.resolveSibling("."))) {
            throw QueryException.of("file:no-dir", "The folder of " + call.string(1) + " does not exist.");
        }
        return target;
    }

    private static Path temporaryFolder() {
        return Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath();
    }

    private Path createTemporary(Call call, boolean isFolder) throws IOException {
        Path folder = call.isEmpty(2) ? temporaryFolder() : ResourcePolicy.toPath(call.string(2));
        String name = call.string(0) + Long.toUnsignedString(RANDOM.nextLong()) + call.string(1);
        if (Path.of(name).getNameCount() != 1 || Path.of(name).isAbsolute()) {
            throw QueryException.of(
                    "file:invalid-path", "The prefix and suffix of a temporary name cannot contain a folder.");
        }
        Path path = files.writable(folder.resolve(name));
        if (!Files.isDirectory(folder)) {
            throw QueryException.of("file:no-dir", folder + " is not a folder.");
        }
        // Other users may list the temporary folder, so only the owner gets access.
        FileAttribute<?>[] ownerOnly =
                path.getFileSystem().supportedFileAttributeViews().contains("posix")
                        ? new FileAttribute<?>[] {
                            PosixFilePermissions.asFileAttribute(
                                    PosixFilePermissions.fromString(isFolder ? "rwx------" : "rw-------"))
                        }
                        : new FileAttribute<?>[0];
        return isFolder ? Files.createDirectory(path, ownerOnly) : Files.createFile(path, ownerOnly);
    }
}
