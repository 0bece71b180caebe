package io.github.xqrest.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URI;
import java.util.Locale;
import java.util.Set;
import org.springframework.util.StringUtils;
import org.springframework.web.util.UriUtils;

/** The URIs under which XQuery sees the application's files, and the paths in them. */
public final class ModuleUris {
    public static final String SCHEME = "xqrest";

    /** The main module that exists only to import libraries, which Saxon-HE cannot compile on their own. */
    public static final URI GENERATED = URI.create("xqrest-generated:/imports");

    private static final Set<String> EXTENSIONS = Set.of("xqm", "xq", "xqy", "xql", "xquery", "xqe");

    private ModuleUris() {}

    public static URI uri(String path) {
        return uri(0, path);
    }

    /** @param index the position of the module root among all roots */
    public static URI uri(int index, String path) {
        return URI.create(SCHEME + ":" + (index == 0 ? "" : "//" + index) + UriUtils.encodePath(path, UTF_8));
    }

    /** Returns the path from the module root, for a URI that XQuery reported. */
    public static String pathOf(String systemId) {
        return systemId.startsWith(SCHEME + ":/")
                ? UriUtils.decode(systemId.replaceAll("^\\w+:(//\\d+)?|\\?.*", ""), UTF_8)
                : systemId;
    }

    public static String folderOf(String path) {
        return path.substring(0, path.lastIndexOf('/') + 1);
    }

    /** Returns the file name without folder and extension. */
    public static String baseName(String path) {
        return StringUtils.stripFilenameExtension(path.substring(path.lastIndexOf('/') + 1));
    }

    public static boolean isModule(String path) {
        return EXTENSIONS.contains(
                requireNonNullElse(StringUtils.getFilenameExtension(path), "").toLowerCase(Locale.ROOT));
    }
}
