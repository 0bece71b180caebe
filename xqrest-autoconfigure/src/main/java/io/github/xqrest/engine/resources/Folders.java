package io.github.xqrest.engine.resources;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.Values;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.Resource;
import org.springframework.util.StringUtils;

/** Lists what a name of a collection stands for, in the roots, in an allowed folder or in the store. It may end in Saxon's {@code ?select=*.xml}. */
public final class Folders {
    private static final Pattern PARAMETERS = Pattern.compile("(?s)(.*?)\\?((?:[\\w-]+=[^;&]*[;&]?)+)");

    private static final Set<String> SAXONS = Set.of(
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

    private final Resources resources;

    /** A file, by its path below the folder that was listed. */
    public record Member(String path, URI uri, Resource content) {}

    /** @param selects tests the path below the folder */
    private record Selection(String folder, boolean deep, Predicate<String> selects) {}

    public Folders(Resources resources) {
        this.resources = resources;
    }

    /** The URIs of the documents; null if the name is a plain one of the store. */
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

    /** All files below a folder, or a file itself with an empty path. Null if it is neither in the roots nor an allowed one. */
    public @Nullable List<Member> files(String reference, String base) {
        return files(reference, base, true);
    }

    /** @param deep if not, the files in subfolders may be left out */
    private @Nullable List<Member> files(String reference, String base, boolean deep) {
        URI uri = Resources.resolve(reference, base);
        Path outside = resources.outside().fileOrFolder(uri);
        if (outside != null) {
            try {
                return new FolderOnDisk(outside, resources).members(deep);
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
        if (Collections.disjoint(SAXONS, given.keySet())) {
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

    /** With {@code *}, {@code ?}, {@code [a-z]}, and alternatives as {@code *.(xml|dita)}. */
    public static Predicate<String> glob(String pattern) {
        String expression =
                pattern.replaceAll("[.+^$\\\\{}]", "\\\\$0").replace('?', '.').replace("*", ".*");
        try {
            return Pattern.compile(expression, Pattern.DOTALL).asMatchPredicate();
        } catch (PatternSyntaxException invalid) {
            throw QueryException.of("xqrest:option", "This is no pattern of file names: " + pattern);
        }
    }
}
