package io.github.xqrest.engine.resources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.ModuleUris;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.util.StringUtils;
import org.springframework.web.util.UriUtils;

/**
 * The folders and jars that hold the application. XQuery sees them under the scheme {@code xqrest:}, so that imports
 * behave the same everywhere and no path of the machine shows. Where roots have the same path, the first wins.
 */
public final class ModuleRoots {

    /** Where MarkLogic installs an extension or a transform. The groups are its kind, its name and its file's extension. */
    public static final Pattern INSTALLED =
            Pattern.compile("/marklogic\\.rest\\.(resource|transform)/([^/]+)/assets/\\1(\\.\\w+)");

    private final List<Root> roots;

    /** Caches the paths in each root that is a jar. They cannot change, and every call of doc or collection needs them. */
    private final Map<Integer, NavigableSet<String>> packedPaths = new ConcurrentHashMap<>();

    /** @param folder the real path, if the root is on the file system */
    private record Root(Resource base, @Nullable Path folder) {}

    /** A file in a root. */
    public record Entry(String path, URI uri, Resource resource) {
        public byte[] bytes() {
            try {
                return resource.getContentAsByteArray();
            } catch (IOException error) {
                throw new UncheckedIOException(error);
            }
        }
    }

    /** @param bases existing folders, each with a trailing slash */
    public ModuleRoots(List<Resource> bases) {
        this.roots = bases.stream().map(ModuleRoots::root).toList();
    }

    private static Root root(Resource base) {
        try {
            return new Root(base, base.isFile() ? base.getFile().toPath().toRealPath() : null);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    /** Returns the roots that are on the file system. */
    public List<Path> folders() {
        return roots.stream().map(Root::folder).filter(Objects::nonNull).toList();
    }

    /** Lists the files root by root, in path order. Skips hidden files, and folders that have an {@code .ignore} file. */
    public List<Entry> list() {
        List<Entry> entries = new ArrayList<>();
        for (int index = 0; index < roots.size(); index++) {
            Collection<String> paths = roots.get(index).folder == null ? packed(index) : paths(roots.get(index));
            List<String> ignored = paths.stream()
                    .filter(path -> path.endsWith("/.ignore"))
                    .map(ModuleUris::folderOf)
                    .toList();
            for (String path : paths) {
                Entry entry =
                        path.contains("/.") || ignored.stream().anyMatch(path::startsWith) ? null : find(index, path);
                if (entry != null) {
                    entries.add(entry);
                }
            }
        }
        return entries;
    }

    /** @param prefix starts and ends with a slash */
    boolean hasFolder(String prefix) {
        return IntStream.range(0, roots.size()).anyMatch(index -> {
            Path folder = roots.get(index).folder;
            return folder != null
                    ? new File(folder.toFile(), prefix).isDirectory()
                    : requireNonNullElse(packed(index).ceiling(prefix), "").startsWith(prefix);
        });
    }

    private NavigableSet<String> packed(int index) {
        return packedPaths.computeIfAbsent(index, key -> new TreeSet<>(paths(roots.get(index))));
    }

    private static List<String> paths(Root root) {
        try {
            Path folder = root.folder;
            if (folder != null) {
                try (Stream<Path> files = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
                    return files.map(file ->
                                    "/" + folder.relativize(file).toString().replace(File.separatorChar, '/'))
                            .sorted()
                            .toList();
                }
            }
            String base = root.base.getURL().toString();
            List<String> paths = new ArrayList<>();
            for (Resource file : new PathMatchingResourcePatternResolver().getResources(base + "**")) {
                paths.add("/" + UriUtils.decode(file.getURL().toString().substring(base.length()), UTF_8));
            }
            return paths.stream().sorted().toList();
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    public @Nullable Entry find(String path) {
        for (int index = 0; index < roots.size(); index++) {
            Entry entry = find(index, path);
            if (entry != null) {
                return entry;
            }
        }
        return null;
    }

    /** Returns the file at this path from every root that has such a file. */
    List<Entry> findInEach(String path) {
        return IntStream.range(0, roots.size())
                .mapToObj(index -> find(index, path))
                .filter(Objects::nonNull)
                .toList();
    }

    /** Like {@link #find(URI)}, but the URI may also hold the file's path on disk, as {@code file:base-dir} gives it. */
    public @Nullable Entry findAlsoOnDisk(URI uri) {
        Entry entry = find(uri);
        String path = StringUtils.cleanPath(requireNonNullElse(uri.getPath(), ""));
        for (int index = 0; entry == null && index < roots.size(); index++) {
            Path folder = roots.get(index).folder;
            String prefix = folder == null
                    ? null
                    : StringUtils.trimTrailingCharacter(folder.toUri().getPath(), '/');
            entry = prefix != null && path.startsWith(prefix) ? find(index, path.substring(prefix.length())) : null;
        }
        return entry;
    }

    /** Looks first in the root that the URI came from. */
    public @Nullable Entry find(URI uri) {
        if (!ModuleUris.SCHEME.equals(uri.getScheme()) || uri.getPath() == null) {
            return null;
        }
        int index = rootIndex(uri);
        Entry own = index < roots.size() ? find(index, uri.getPath()) : null;
        Entry inAny = own != null ? own : find(uri.getPath());
        return inAny != null ? inAny : findAsDeployed(uri.getPath());
    }

    /** Finds code of an ml-gradle or Roxy project by the path that it would have in MarkLogic's modules database. */
    private @Nullable Entry findAsDeployed(String path) {
        if (!ModuleUris.isModule(path) && !path.endsWith(".xsl") && !path.endsWith(".xslt")) {
            return null;
        }
        Matcher installed = INSTALLED.matcher(path);
        Stream<String> sources = !installed.matches()
                ? Stream.of((path.startsWith("/ext/") ? "/ml-modules" : "/ml-modules/root") + path)
                : (installed.group(1).equals("resource")
                                ? Stream.of("/rest-api/ext/", "/ml-modules/services/")
                                : Stream.of("/rest-api/transforms/", "/ml-modules/transforms/"))
                        .map(folder -> folder + installed.group(2) + installed.group(3));
        return sources.map(this::find).filter(Objects::nonNull).findFirst().orElse(null);
    }

    private @Nullable Entry find(int index, String path) {
        if (!path.startsWith("/")
                || path.endsWith("/")
                || (path + "/").contains("/../")
                || path.contains("//")
                || path.contains("\\")) {
            return null;
        }
        Root root = roots.get(index);
        try {
            if (root.folder == null) {
                if (!packed(index).contains(path)) {
                    return null;
                }
                Resource packed = root.base.createRelative(UriUtils.encodePath(path.substring(1), UTF_8));
                return packed.isReadable() ? new Entry(path, ModuleUris.uri(index, path), packed) : null;
            }
            Path file = root.folder.resolve(path.substring(1));
            boolean inside = file.toFile().isFile() && file.toRealPath().startsWith(root.folder);
            return inside ? new Entry(path, ModuleUris.uri(index, path), new FileSystemResource(file)) : null;
        } catch (IOException | InvalidPathException unreadable) {
            return null;
        }
    }

    /** Returns the file for an {@code xqrest:} URI, or null if its root is in a jar. The result may lie outside the root. */
    public @Nullable Path onDisk(URI uri) {
        int index = rootIndex(uri);
        Path folder = index < roots.size() ? roots.get(index).folder : null;
        return folder == null || uri.getPath() == null
                ? null
                : folder.resolve("." + uri.getPath()).normalize();
    }

    private static int rootIndex(URI uri) {
        String authority = uri.getAuthority();
        return authority != null && authority.matches("\\d{1,4}") ? Integer.parseInt(authority) : 0;
    }
}
