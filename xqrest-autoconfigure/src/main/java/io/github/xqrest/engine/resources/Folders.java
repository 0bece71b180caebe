package io.github.xqrest.engine.resources;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.Values;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.AbstractResource;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;
import org.springframework.util.StringUtils;

/** Lists the members of a collection in the roots, an allowed folder or the store. Its name may end in Saxon's {@code ?select=*.xml}. */
public record Folders(Resources resources) {
    private static final Pattern PARAMETERS = Pattern.compile("(?s)(.*?)\\?((?:[\\w-]+=[^;&]*[;&]?)+)");

    private static final Set<String> SAXON_PARAMETERS = Set.of(
            "select",
            "match",
            "recurse",
            "strip-space",
            "validation",
            "on-error",
            "parser",
            "xinclude",
            "stable",
            "metadata",
            "content-type");

    /** A file, by its path below the folder that was listed. */
    public record Member(String path, URI uri, Resource content) {}

    /** @param selects tests the path below the folder */
    private record Selection(String folder, boolean deep, Predicate<String> selects) {}

    /** Returns the URIs of the documents, or null if the name is left to the store as a plain collection name. */
    @Nullable
    List<String> uris(String name, String base) {
        Selection selection = selection(name);
        String inStore = StoreUris.within(selection == null ? name : selection.folder, base);
        String folder = inStore != null ? StoreUris.unescaped(inStore) : selection == null ? name : selection.folder;
        List<Member> files = inStore != null ? null : files(folder, base, selection == null || selection.deep);
        if (files != null) {
            Predicate<String> selects =
                    selection != null ? selection.selects : path -> path.isEmpty() || path.endsWith(".xml");
            List<String> uris = files.stream()
                    .filter(file -> selects.test(file.path))
                    .map(file -> file.uri.toString())
                    .toList();
            if (!uris.isEmpty() || resources.store() == null) {
                return uris;
            }
        }
        DocumentSource store = resources.store();
        // A collection of the store may have that very name.
        if (selection == null || store == null || !store.uris(List.of(name)).isEmpty()) {
            return null;
        }
        String path = ModuleUris.pathOf(folder);
        String prefix = ("/" + path + "/").replaceAll("/+", "/");
        return store.uris(List.of(path)).stream()
                .filter(uri -> selection.selects.test(
                        uri.startsWith(prefix) ? uri.substring(prefix.length()) : StringUtils.getFilename(uri)))
                .toList();
    }

    /** Returns all files below a folder, or a single file with an empty path. Returns null if neither the roots nor the policy has them. */
    public @Nullable List<Member> files(String reference, String base) {
        return files(reference, base, true);
    }

    /** @param deep whether the files in subfolders are needed */
    private @Nullable List<Member> files(String reference, String base, boolean deep) {
        URI uri = Resources.resolve(reference, base);
        Path external = resources.external().fileOrFolder(uri);
        if (external != null) {
            try {
                return new FolderWalker(external).members(deep);
            } catch (NoSuchFileException absent) {
                return null;
            } catch (IOException | UncheckedIOException unreadable) {
                throw QueryException.of("err:FODC0002", "The folder " + reference + " cannot be read.");
            }
        }
        String prefix = requireNonNullElse(uri.getPath(), "").replaceFirst("/?$", "/");
        ModuleRoots roots = resources.roots();
        if (ModuleUris.SCHEME.equals(uri.getScheme()) && roots.hasFolder(prefix)) {
            return roots.list().stream()
                    .filter(entry -> entry.path().startsWith(prefix))
                    .map(entry -> new Member(entry.path().substring(prefix.length()), entry.uri(), entry.resource()))
                    .toList();
        }
        ModuleRoots.Entry file = reference.indexOf('.') < 0 ? null : roots.find(uri);
        return file == null ? null : List.of(new Member("", file.uri(), file.resource()));
    }

    private static @Nullable Selection selection(String name) {
        Matcher query = name.indexOf('?') < 0 ? null : PARAMETERS.matcher(name);
        if (query == null || !query.matches()) {
            return null;
        }
        Map<String, GroundedValue> given = new HashMap<>();
        for (String pair : query.group(2).split("[;&]")) {
            given.put(pair.split("=", 2)[0], Values.string(StoreUris.unescaped(pair.split("=", 2)[1])));
        }
        // With none of Saxon's parameters, the question mark is part of a name in the store.
        if (Collections.disjoint(SAXON_PARAMETERS, given.keySet())) {
            return null;
        }
        FunctionOptions options = new FunctionOptions("A collection's URI", given, "select", "match", "recurse");
        String match = options.text("match");
        Predicate<String> byGlob = glob(requireNonNullElse(options.text("select"), match == null ? "*.xml" : "*"));
        Predicate<String> selects;
        try {
            selects = match == null ? byGlob : byGlob.and(Pattern.compile(match).asMatchPredicate());
        } catch (PatternSyntaxException invalid) {
            throw options.refusal("match", "It is no regular expression.");
        }
        boolean deep = options.flag("recurse");
        return new Selection(
                query.group(1),
                deep,
                path -> (deep || !path.contains("/")) && selects.test(path.substring(path.lastIndexOf('/') + 1)));
    }

    /** Compiles a glob with {@code *}, {@code ?}, {@code [a-z]}, and alternatives such as {@code *.(xml|dita)}. */
    public static Predicate<String> glob(String pattern) {
        String expression =
                pattern.replaceAll("[.+^$\\\\{}]", "\\\\$0").replace('?', '.').replace("*", ".*");
        try {
            return Pattern.compile(expression, Pattern.DOTALL).asMatchPredicate();
        } catch (PatternSyntaxException invalid) {
            throw QueryException.of("xqrest:option", "This is no pattern of file names: " + pattern);
        }
    }

    /**
     * Lists the files of an allowed folder, as the running unit of work sees them. It follows the symbolic links that the policy allows.
     * Any other link is an error, because an import that skipped the link would lose files silently.
     */
    private final class FolderWalker extends SimpleFileVisitor<Path> {
        private final Path folder;

        private final SortedSet<Path> files = new TreeSet<>();

        /** @param folder may also be a single file */
        FolderWalker(Path folder) {
            this.folder = folder;
        }

        List<Member> members(boolean deep) throws IOException {
            Files.walkFileTree(folder, Set.of(FileVisitOption.FOLLOW_LINKS), deep ? Integer.MAX_VALUE : 1, this);
            resources
                    .external()
                    .changes()
                    .ifPresent(own -> own.stagedBelow(folder).forEach(files::add));
            List<Member> members = new ArrayList<>();
            for (Path file : files) {
                boolean allowed = resources.policy().mayRead(file);
                Path content = allowed ? resources.external().contentOf(file) : null;
                if (!allowed || content != null) {
                    members.add(new Member(
                            pathOf(file), file.toUri(), content == null ? refused(file) : named(file, content)));
                }
            }
            return members;
        }

        @Override
        public FileVisitResult preVisitDirectory(Path subfolder, BasicFileAttributes attributes) {
            if (!resources.policy().mayRead(subfolder)) {
                throw refusal(subfolder);
            }
            return FileVisitResult.CONTINUE;
        }

        /**
         * A symbolic link reaches this method only if it dangles. Without an extension it led to a folder; if hidden, it is an editor's
         * lock.
         */
        @Override
        public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            String name = String.valueOf(file.getFileName());
            if (attributes.isSymbolicLink() && !name.contains(".")) {
                throw refusal(file);
            }
            if (!attributes.isDirectory()
                    && !FileChanges.isTemporary(file)
                    && !(attributes.isSymbolicLink() && name.startsWith("."))) {
                files.add(file);
            }
            return FileVisitResult.CONTINUE;
        }

        /** Ignores a link to an ancestor folder, whose files are listed already. */
        @Override
        public FileVisitResult visitFileFailed(Path file, IOException failure) throws IOException {
            return failure instanceof FileSystemLoopException
                    ? FileVisitResult.CONTINUE
                    : super.visitFileFailed(file, failure);
        }

        private String pathOf(Path file) {
            return folder.relativize(file).toString().replace(File.separatorChar, '/');
        }

        private QueryException refusal(Path link) {
            String target = Files.exists(link) ? "out of what XQuery may read (xqrest.resources.allow)." : "nowhere.";
            return QueryException.of("xqrest:forbidden", "The symbolic link " + pathOf(link) + " leads " + target);
        }

        /** @param content the staged file, if this unit of work has updated the listed file */
        private static Resource named(Path file, Path content) {
            return new FileSystemResource(content) {
                @Override
                public String getFilename() {
                    return String.valueOf(file.getFileName());
                }
            };
        }

        /** Returns a resource that fails only when it is read, because the caller may filter the file out by name. */
        private Resource refused(Path link) {
            return new AbstractResource() {
                @Override
                public String getDescription() {
                    return pathOf(link);
                }

                @Override
                public long lastModified() {
                    throw refusal(link);
                }

                @Override
                public InputStream getInputStream() {
                    throw refusal(link);
                }
            };
        }
    }
}
