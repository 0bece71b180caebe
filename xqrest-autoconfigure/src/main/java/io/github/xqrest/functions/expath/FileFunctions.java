package io.github.xqrest.functions.expath;

import static io.github.xqrest.functions.expath.FileAccess.MODULE_ROOT;
import static io.github.xqrest.functions.expath.FileAccess.io;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.FileBinary;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.resources.ResourcePolicy;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.functions.Binaries;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.value.AnyURIValue;
import net.sf.saxon.value.DateTimeValue;
import net.sf.saxon.value.Int64Value;
import org.springframework.util.AntPathMatcher;

/** The part of the EXPath File module that reads, within the resource policy. */
public final class FileFunctions {
    private final Resources resources;
    private final FileAccess files;
    private final ResourcePolicy policy;
    private final boolean likeBasex;

    public FileFunctions(Resources resources, Profile profile) {
        this.policy = resources.policy();
        this.likeBasex = profile.has(Profile.Switch.BASEX_FILES);
        this.resources = resources;
        this.files = new FileAccess(resources);
    }

    public Library library() {
        return new Library(Namespaces.FILE)
                .effect(
                        "read-binary($file as xs:string[, $offset as xs:integer, $length as xs:integer]) as xs:base64Binary",
                        io(this::readBinary))
                .effect(
                        "read-text($file as xs:string[, $encoding as xs:string?, $fallback as xs:boolean?]) as xs:string",
                        io(call ->
                                Values.string(likeBasex ? readText(call).replaceAll("\r\n?", "\n") : readText(call))))
                .effect(
                        "read-text-lines($file as xs:string[, $encoding as xs:string?, $fallback as xs:boolean?, $offset as xs:integer?, $length as xs:integer?]) as xs:string*",
                        io(this::readLines))
                .effect("children($dir as xs:string) as xs:string*", io(call -> below(call, false)))
                .effect("descendants($dir as xs:string) as xs:string*", io(call -> below(call, true)))
                .effect("last-modified($path as xs:string) as xs:dateTime", io(this::lastModified))
                .effect("path-to-native($path as xs:string) as xs:string", io(call -> {
                    Path real = files.readable(call).toRealPath();
                    return Values.string(Files.isDirectory(real) ? withSeparator(real) : real.toString());
                }))
                .pure(
                        "path-to-uri($path as xs:string) as xs:anyURI",
                        io(call -> new AnyURIValue(toUri(call.string(0)))))
                .pure(
                        "is-absolute($path as xs:string) as xs:boolean",
                        io(call -> Values.bool(call.string(0).startsWith(MODULE_ROOT)
                                || ResourcePolicy.toPath(call.string(0)).isAbsolute())))
                .pure("line-separator() as xs:string", call -> Values.string(System.lineSeparator()))
                .pure("path-separator() as xs:string", call -> Values.string(File.pathSeparator))
                .effect(
                        "exists($path as xs:string) as xs:boolean",
                        io(call -> Values.bool(is(call, Files::exists, true, true))))
                .effect(
                        "is-file($path as xs:string) as xs:boolean",
                        io(call -> Values.bool(is(call, Files::isRegularFile, true, false))))
                .effect(
                        "is-dir($path as xs:string) as xs:boolean",
                        io(call -> Values.bool(is(call, Files::isDirectory, false, true))))
                .effect("size($file as xs:string) as xs:integer", io(call -> Values.integer(size(call))))
                .effect(
                        "list($dir as xs:string[, $recursive as xs:boolean?, $pattern as xs:string?]) as xs:string*",
                        io(call -> Values.strings(list(call, call.isTrue(1), call.string(2, "*")))))
                .pure("base-dir() as xs:string", call -> Values.string(files.baseDirectory(call)))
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
    }

    private String toUri(String path) {
        if (path.startsWith(MODULE_ROOT)) {
            return path;
        }
        URI uri = ResourcePolicy.toPath(path).toAbsolutePath().normalize().toUri();
        return uri.toString()
                .replaceFirst(
                        "(?<=[^/])/?$",
                        path.matches(".*[/\\\\]")
                                        || (likeBasex && uri.getPath().endsWith("/") && policy.mayRead(Path.of(uri)))
                                ? "/"
                                : "");
    }

    private long size(Call call) throws IOException {
        if (files.pathInJar(call) != null) {
            return files.read(call).length;
        }
        return Files.isDirectory(files.readable(call)) ? 0 : Files.size(files.readable(call));
    }

    private String readText(Call call) throws IOException {
        Charset named = call.isEmpty(1) ? null : Binaries.charset(call.string(1), "file:unknown-encoding");
        return call.isTrue(2)
                ? Binaries.decode(files.read(call), requireNonNullElse(named, UTF_8), true, "file:io-error")
                : Encodings.file(files.read(call), named);
    }

    /** The offset counts from 1, as in {@code subsequence}. */
    private GroundedValue readLines(Call call) throws IOException {
        long offset = call.longValue(3, 1);
        return Values.strings(readText(call)
                .lines()
                .skip(Math.max(1, offset) - 1)
                .limit(call.isEmpty(4) ? Long.MAX_VALUE : Math.max(0, call.longValue(4, 0) + Math.min(0, offset - 1)))
                .toList());
    }

    private GroundedValue below(Call call, boolean deep) throws IOException {
        String folder = files.pathInJar(call) != null
                ? MODULE_ROOT
                        + requireNonNull(files.pathInJar(call)).substring(1).replaceFirst("(?<=[^/])$", "/")
                : withSeparator(files.readable(call));
        return Values.strings(Values.each(list(call, deep, "*"), name -> folder + name));
    }

    private GroundedValue lastModified(Call call) throws IOException {
        String jarPath = files.pathInJar(call);
        ModuleRoots.Entry entry = jarPath == null ? null : resources.roots().find(jarPath);
        if (jarPath != null && entry == null) {
            throw new NoSuchFileException(jarPath);
        }
        return DateTimeValue.fromJavaInstant(Instant.ofEpochMilli(
                entry != null
                        ? entry.resource().lastModified()
                        : Files.getLastModifiedTime(files.readable(call)).toMillis()));
    }

    private GroundedValue readBinary(Call call) throws IOException {
        Path file = files.pathInJar(call) == null ? files.readable(call) : null;
        // A file in a jar, or a special file, has no reliable size, so it is read in full.
        byte[] bytes = file != null && Files.isRegularFile(file) && Files.size(file) > 0 ? null : files.read(call);
        long size = bytes == null ? Files.size(requireNonNull(file)) : bytes.length;
        long offset = number(call, 1, 0);
        long length = number(call, 2, size - offset);
        if (offset < 0 || length < 0 || length > size - offset) {
            throw QueryException.of("file:out-of-range", "The file has " + size + " bytes.");
        }
        return bytes == null
                ? FileBinary.of(requireNonNull(file), offset, length)
                : Values.binary(Arrays.copyOfRange(bytes, (int) offset, (int) (offset + length)));
    }

    private static long number(Call call, int index, long fallback) {
        return call.isEmpty(index) ? fallback : call.item(index) instanceof Int64Value number ? number.longValue() : -1;
    }

    private boolean is(Call call, Predicate<Path> onDisk, boolean jarFile, boolean jarFolder) {
        String jarPath = files.pathInJar(call);
        if (jarPath == null) {
            try {
                return onDisk.test(files.readable(call));
            } catch (QueryException failure) {
                // As with doc-available, a file that may not be read counts as missing. The refusal is logged.
                if (failure.code().getLocalPart().equals("forbidden")) {
                    return false;
                }
                throw failure;
            }
        }
        return (jarFile && resources.roots().find(jarPath) != null)
                || (jarFolder && !jarFilesBelow(call, jarPath).isEmpty());
    }

    private static List<String> jarFilesBelow(Call call, String folder) {
        String prefix = folder.replaceFirst("/?$", "/");
        return Codebase.of(call).files().stream()
                .map(ModuleRoots.Entry::path)
                .filter(path -> path.startsWith(prefix))
                .map(path -> path.substring(prefix.length()))
                .toList();
    }

    private Set<String> list(Call call, boolean deep, String patterns) throws IOException {
        String jarPath = files.pathInJar(call);
        Set<String> names = new TreeSet<>();
        if (jarPath != null) {
            for (String path : jarFilesBelow(call, jarPath)) {
                names.add(deep ? path : path.replaceFirst("/.*", "/"));
                for (int slash = path.indexOf('/'); deep && slash >= 0; slash = path.indexOf('/', slash + 1)) {
                    names.add(path.substring(0, slash + 1));
                }
            }
            if (names.isEmpty()) {
                throw new NotDirectoryException(call.string(0));
            }
        } else {
            Path folder = files.readable(call);
            if (!Files.isDirectory(folder)) {
                throw new NotDirectoryException(call.string(0));
            }
            try (Stream<Path> files = Files.walk(folder.toRealPath(), deep ? Integer.MAX_VALUE : 1)) {
                Path real = folder.toRealPath();
                files.skip(1)
                        .forEach(file ->
                                names.add(real.relativize(file) + (Files.isDirectory(file) ? File.separator : "")));
            }
        }
        AntPathMatcher glob = new AntPathMatcher();
        names.removeIf(name -> Arrays.stream(patterns.split(","))
                .noneMatch(pattern ->
                        glob.match(pattern.strip(), Path.of(name).getFileName().toString())));
        return names;
    }

    private static GroundedValue parent(Call call) {
        String name = call.string(0);
        if (name.startsWith(MODULE_ROOT)) {
            return name.equals(MODULE_ROOT)
                    ? Values.EMPTY
                    : Values.string(ModuleUris.folderOf(name.replaceFirst("/$", "")));
        }
        Path parent = ResourcePolicy.toPath(name).toAbsolutePath().normalize().getParent();
        return Values.optional(parent == null ? null : withSeparator(parent));
    }

    private GroundedValue resolvePath(Call call) {
        String base = call.string(1);
        if (base.startsWith(MODULE_ROOT) || call.string(0).startsWith(MODULE_ROOT)) {
            return Values.string(
                    call.string(0).startsWith(MODULE_ROOT)
                            ? call.string(0)
                            : ModuleUris.folderOf(base) + call.string(0));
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
