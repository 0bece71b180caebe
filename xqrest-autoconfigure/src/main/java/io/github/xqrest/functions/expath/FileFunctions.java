package io.github.xqrest.functions.expath;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.content.Encodings;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.resources.ResourcePolicy;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.util.AntPathMatcher;
import org.springframework.util.FileSystemUtils;
import org.springframework.util.StringUtils;

/**
 * The everyday part of the EXPath File module, within the resource policy. A relative path starts at the working
 * directory; for reading, if that is not allowed, beside the calling module.
 */
public final class FileFunctions {
    private static final String IN_ROOTS = "xqrest:/";

    private final Xml xml;
    private final Resources resources;
    private final ResultWriter writer;

    public FileFunctions(Xml xml, Resources resources, ResultWriter writer) {
        this.xml = xml;
        this.resources = resources;
        this.writer = writer;
    }

    private interface Io {
        GroundedValue run(Call call) throws IOException;
    }

    public Library library() {
        Library library = new Library(Namespaces.FILE)
                .effect(
                        "read-binary($file as xs:string[, $offset as xs:integer, $length as xs:integer]) as xs:base64Binary",
                        io(this::readBinary))
                .effect(
                        "read-text($file as xs:string[, $encoding as xs:string?]) as xs:string",
                        io(call -> Values.string(readText(call))))
                .effect(
                        "read-text-lines($file as xs:string[, $encoding as xs:string?]) as xs:string*",
                        io(call -> Values.strings(readText(call).lines().toList())))
                .effect(
                        "exists($path as xs:string) as xs:boolean",
                        io(call -> Values.bool(is(call, Files::exists, true, true))))
                .effect(
                        "is-file($path as xs:string) as xs:boolean",
                        io(call -> Values.bool(is(call, Files::isRegularFile, true, false))))
                .effect(
                        "is-dir($path as xs:string) as xs:boolean",
                        io(call -> Values.bool(is(call, Files::isDirectory, false, true))))
                .effect(
                        "size($file as xs:string) as xs:integer",
                        io(call ->
                                Values.integer(packed(call) != null ? read(call).length : Files.size(readable(call)))))
                .effect(
                        "list($dir as xs:string[, $recursive as xs:boolean?, $pattern as xs:string?]) as xs:string*",
                        io(this::list))
                .effect(
                        "create-dir($dir as xs:string) as empty-sequence()",
                        io(call -> done(Files.createDirectories(writable(call)))))
                .effect("delete($path as xs:string[, $recursive as xs:boolean?]) as empty-sequence()", io(this::delete))
                .pure("base-dir() as xs:string", call -> Values.string(baseDirectory(call)))
                .pure(
                        "current-dir() as xs:string",
                        call -> Values.string(Path.of("").toAbsolutePath() + File.separator))
                .pure("dir-separator() as xs:string", call -> Values.string(File.separator))
                .pure(
                        "name($path as xs:string) as xs:string",
                        call -> Values.string(
                                call.string(0).replaceAll("[/\\\\]+$", "").replaceAll(".*[/\\\\]", "")))
                .pure("parent($path as xs:string) as xs:string?", io(FileFunctions::parent))
                .pure("resolve-path($path as xs:string[, $base as xs:string?]) as xs:string", io(this::resolvePath));
        Map.of("write", StandardOpenOption.TRUNCATE_EXISTING, "append", StandardOpenOption.APPEND)
                .forEach((verb, mode) -> library.effect(
                                verb + "-binary($file as xs:string, $value as xs:base64Binary) as empty-sequence()",
                                io(call -> write(call, requireNonNull(Values.bytes(call.item(1))), mode)))
                        .effect(
                                verb
                                        + "-text($file as xs:string, $value as xs:string[, $encoding as xs:string?]) as empty-sequence()",
                                io(call -> write(call, encode(call.string(1), call.string(2, "UTF-8")), mode)))
                        .effect(
                                verb
                                        + "($file as xs:string, $items as item()*[, $output as item()?]) as empty-sequence()",
                                io(call -> write(call, serialize(call), mode))));
        return library;
    }

    private static Library.Body io(Io body) {
        return call -> {
            try {
                return body.run(call);
            } catch (NoSuchFileException missing) {
                throw QueryException.of("file:not-found", "There is no file or folder " + call.string(0) + ".");
            } catch (NotDirectoryException noFolder) {
                throw QueryException.of("file:no-dir", call.string(0) + " is not a folder.");
            } catch (DirectoryNotEmptyException full) {
                throw QueryException.of("file:is-dir", call.string(0) + " is a folder that is not empty.");
            } catch (FileAlreadyExistsException taken) {
                throw QueryException.of("file:exists", call.string(0) + " exists and is not a folder.");
            } catch (IllegalArgumentException invalid) {
                throw QueryException.of("file:invalid-path", "This is not a valid path: " + call.string(0));
            } catch (IOException | UncheckedIOException failure) {
                throw QueryException.of(
                        "file:io-error",
                        call.string(0) + " cannot be read or written: "
                                + failure.getClass().getSimpleName());
            }
        };
    }

    private static GroundedValue done(Path changed) {
        return Values.EMPTY;
    }

    private String baseDirectory(Call call) {
        URI folder = URI.create(call.baseUri()).resolve(".");
        Path onDisk = resources.roots().onDisk(folder);
        return onDisk != null
                ? onDisk + File.separator
                : IN_ROOTS + folder.getPath().substring(1);
    }

    private String forReading(Call call) {
        String name = call.string(0);
        if (name.startsWith(IN_ROOTS)) {
            return name;
        }
        Path path = ResourcePolicy.toPath(name);
        boolean climbs = StreamSupport.stream(path.spliterator(), false)
                .anyMatch(part -> part.toString().equals(".."));
        return path.isAbsolute() || climbs || resources.policy().mayRead(path) ? name : baseDirectory(call) + name;
    }

    /** The path from the module root, for a file in a jar; otherwise null. */
    private @Nullable String packed(Call call) {
        String name = forReading(call);
        return name.startsWith(IN_ROOTS) ? StringUtils.cleanPath(name.substring(IN_ROOTS.length() - 1)) : null;
    }

    private Path readable(Call call) {
        return resources.policy().forReading(ResourcePolicy.toPath(forReading(call)));
    }

    private Path writable(Call call) {
        return resources.policy().forWriting(ResourcePolicy.toPath(call.string(0)));
    }

    private byte[] read(Call call) throws IOException {
        String packed = packed(call);
        if (packed != null) {
            ModuleRoots.Entry entry = resources.roots().find(packed);
            if (entry == null) {
                throw new NoSuchFileException(packed);
            }
            return entry.bytes();
        }
        Path file = readable(call);
        if (Files.isDirectory(file)) {
            throw QueryException.of("file:is-dir", call.string(0) + " is a folder.");
        }
        return Files.readAllBytes(file);
    }

    private String readText(Call call) throws IOException {
        return Encodings.text(read(call), call.isEmpty(1) ? null : Encodings.named(call.string(1)));
    }

    private GroundedValue readBinary(Call call) throws IOException {
        byte[] bytes = read(call);
        int offset = call.integer(1, 0);
        int length = call.integer(2, bytes.length - offset);
        if (offset < 0 || length < 0 || length > bytes.length - offset) {
            throw QueryException.of("file:out-of-range", "The file has " + bytes.length + " bytes.");
        }
        return Values.binary(length == bytes.length ? bytes : Arrays.copyOfRange(bytes, offset, offset + length));
    }

    private boolean is(Call call, Predicate<Path> onDisk, boolean packedFile, boolean packedFolder) {
        String packed = packed(call);
        if (packed == null) {
            return onDisk.test(readable(call));
        }
        return (packedFile && resources.roots().find(packed) != null)
                || (packedFolder && !packedBelow(call, packed).isEmpty());
    }

    private static List<String> packedBelow(Call call, String folder) {
        String prefix = folder.replaceFirst("/?$", "/");
        return Codebase.current().files().stream()
                .map(ModuleRoots.Entry::path)
                .filter(path -> path.startsWith(prefix))
                .map(path -> path.substring(prefix.length()))
                .toList();
    }

    private GroundedValue list(Call call) throws IOException {
        String packed = packed(call);
        Set<String> names = new TreeSet<>();
        if (packed != null) {
            packedBelow(call, packed).forEach(path -> names.add(call.isTrue(1) ? path : path.replaceFirst("/.*", "/")));
        } else {
            Path folder = readable(call);
            if (!Files.isDirectory(folder)) {
                throw new NotDirectoryException(call.string(0));
            }
            try (Stream<Path> files = Files.walk(folder.toRealPath(), call.isTrue(1) ? Integer.MAX_VALUE : 1)) {
                Path real = folder.toRealPath();
                files.skip(1)
                        .forEach(file ->
                                names.add(real.relativize(file) + (Files.isDirectory(file) ? File.separator : "")));
            }
        }
        AntPathMatcher glob = new AntPathMatcher();
        names.removeIf(name -> Arrays.stream(call.string(2, "*").split(","))
                .noneMatch(pattern ->
                        glob.match(pattern, Path.of(name).getFileName().toString())));
        return Values.strings(names);
    }

    private GroundedValue write(Call call, byte[] bytes, StandardOpenOption mode) throws IOException {
        Path file = writable(call);
        if (!Files.isDirectory(file.resolveSibling("."))) {
            throw QueryException.of("file:no-dir", "The folder of " + call.string(0) + " does not exist.");
        }
        return done(Files.write(file, bytes, StandardOpenOption.CREATE, StandardOpenOption.WRITE, mode));
    }

    private static byte[] encode(String text, String encoding) throws IOException {
        ByteBuffer encoded = Encodings.named(encoding).newEncoder().encode(CharBuffer.wrap(text));
        return Arrays.copyOf(encoded.array(), encoded.limit());
    }

    private byte[] serialize(Call call) {
        return writer.write(call.value(1), Serialization.of(call.options(2), xml), null, null)
                .bytes();
    }

    private GroundedValue delete(Call call) throws IOException {
        Path path = writable(call);
        if (!call.isTrue(1) || !Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
            Files.delete(path);
        } else {
            FileSystemUtils.deleteRecursively(path);
        }
        return Values.EMPTY;
    }

    private static GroundedValue parent(Call call) {
        String name = call.string(0);
        if (name.startsWith(IN_ROOTS)) {
            return name.equals(IN_ROOTS)
                    ? Values.EMPTY
                    : Values.string(ModuleUris.folderOf(name.replaceFirst("/$", "")));
        }
        Path parent = ResourcePolicy.toPath(name).toAbsolutePath().normalize().getParent();
        return Values.optional(parent == null ? null : withSeparator(parent));
    }

    private GroundedValue resolvePath(Call call) {
        String base = call.string(1);
        if (base.startsWith(IN_ROOTS) || call.string(0).startsWith(IN_ROOTS)) {
            return Values.string(
                    call.string(0).startsWith(IN_ROOTS) ? call.string(0) : ModuleUris.folderOf(base) + call.string(0));
        }
        Path from = ResourcePolicy.toPath(base).toAbsolutePath();
        Path resolved = (base.isEmpty() || base.endsWith("/") || Files.isDirectory(from)
                        ? from
                        : from.resolveSibling("."))
                .resolve(ResourcePolicy.toPath(call.string(0)))
                .normalize();
        return Values.string(
                resources.policy().mayRead(resolved) && Files.isDirectory(resolved)
                        ? withSeparator(resolved)
                        : resolved.toString());
    }

    private static String withSeparator(Path folder) {
        return folder.getParent() == null ? folder.toString() : folder + File.separator;
    }
}
