package io.github.xqrest.restapi;

import io.github.xqrest.application.Loading;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.search.JsonOptions;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * Finds the files of the REST API in the layouts of Roxy, of ml-gradle, and of a modules database.
 *
 * @param folder Roxy's folder, without a trailing slash
 */
record RestFiles(String folder) {
    private static final String GRADLE = "/ml-modules";

    enum Kind {
        EXTENSION("/ext/", "/services/", "resource"),
        TRANSFORM("/transforms/", "/transforms/", "transform"),
        OPTIONS("/config/options/", "/options/", "");

        private final String inRoxy;
        private final String inGradle;
        private final String installed;

        Kind(String inRoxy, String inGradle, String installed) {
            this.inRoxy = inRoxy;
            this.inGradle = inGradle;
            this.installed = installed;
        }
    }

    static String nameOf(String path) {
        Matcher installed = ModuleRoots.INSTALLED.matcher(path);
        return installed.matches() ? installed.group(2) : ModuleUris.baseName(path);
    }

    boolean isInRoxyFolder(String path) {
        return path.startsWith(folder + "/");
    }

    boolean has(String path) {
        return isInRoxyFolder(path) || Stream.of(Kind.values()).anyMatch(kind -> layoutOf(path, kind) >= 0);
    }

    /** Returns the position of the layout in which the path is a file of that kind, or -1. */
    private int layoutOf(String path, Kind kind) {
        Matcher installed = ModuleRoots.INSTALLED.matcher(path);
        return installed.matches() && installed.group(1).equals(kind.installed)
                ? 2
                : List.of(folder + kind.inRoxy, GRADLE + kind.inGradle).indexOf(ModuleUris.folderOf(path));
    }

    /** Returns the paths of the files. If several layouts have a name, the first counts. */
    Set<String> paths(Kind kind, Codebase codebase) {
        List<String> all = codebase.files().stream()
                .map(ModuleRoots.Entry::path)
                .filter(path -> layoutOf(path, kind) >= 0)
                .toList();
        Map<String, Integer> first =
                all.stream().collect(Collectors.toMap(RestFiles::nameOf, path -> layoutOf(path, kind), Math::min));
        return all.stream()
                .filter(path -> Objects.equals(first.get(nameOf(path)), layoutOf(path, kind)))
                .collect(Collectors.toSet());
    }

    /** Returns the paths at which the server's properties may be, of which the first that exists counts. */
    List<String> properties() {
        return List.of(
                folder + "/config/properties.xml", GRADLE + "/rest-properties.json", GRADLE + "/rest-properties.xml");
    }

    /** Returns the root element of a file in XML or JSON, or null after reporting why there is none. */
    static @Nullable NodeInfo read(ModuleRoots.Entry file, Loading loading) {
        return file.path().endsWith(".xml")
                ? loading.xml(file.path())
                : loading.attempt(
                        new Origin(file.path(), 0),
                        "Correct the JSON.",
                        () -> JsonOptions.toXml(file.bytes(), loading.engine().xml()));
    }
}
