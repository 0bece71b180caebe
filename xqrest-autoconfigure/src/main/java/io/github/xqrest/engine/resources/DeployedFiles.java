package io.github.xqrest.engine.resources;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoreUris;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * Shows the application's files where eXist would deploy them: below {@code /db/apps}, under the target in their {@code repo.xml}. The
 * store overlays these files: a stored document hides the file at its path, and so does a tombstone.
 */
public final class DeployedFiles {
    public static final String APPS = "/db/apps/";

    /** The revision of a document that exists only as a file. */
    public static final String REVISION = "deployed";

    private static final String UNNAMED = APPS + "app/";
    private static final String REMOVED = "/.exist/removed";
    private static final Pattern ADDRESS =
            Pattern.compile("xmldb:(?:exist:)?(?://[^/]*)?(?:/exist/xmlrpc)?(?=/db(?:/|$))");
    private static final Pattern XML =
            Pattern.compile("(?i).*\\.(xml|xsl|xslt|xsd|xhtml|svg|rdf|rng|sch|odd|tei|xconf)");

    private final @Nullable DocumentSource store;
    private final ParsedFileCache parsed;
    private volatile Layout layout = new Layout(new TreeMap<>(), new TreeMap<>());

    /** @param targets the paths in the database, keyed by the folder in the module roots */
    private record Layout(NavigableMap<String, String> targets, NavigableMap<String, ModuleRoots.Entry> files) {}

    DeployedFiles(@Nullable DocumentSource store, ParsedFileCache parsed) {
        this.store = store;
        this.parsed = parsed;
    }

    /** Returns the path for a reference into eXist's database, or null for any other reference. */
    public static @Nullable String pathOf(String reference) {
        String path =
                reference.startsWith("xmldb:") ? ADDRESS.matcher(reference).replaceFirst("") : reference;
        return path.startsWith("/db/") || path.equals("/db") ? path : null;
    }

    /** Returns the URI of the tombstone that marks a file as removed. */
    public static String tombstoneOf(String path) {
        return REMOVED + path;
    }

    public static boolean isXml(String path) {
        return XML.matcher(path).matches();
    }

    /** Computes the database paths of the files. It is called at each load of the application. */
    public void deploy(List<ModuleRoots.Entry> files) {
        Layout next = new Layout(new TreeMap<>(), new TreeMap<>());
        for (ModuleRoots.Entry file : files) {
            String target = file.path().endsWith("/repo.xml") ? targetIn(file) : null;
            if (target != null) {
                next.targets.put(
                        ModuleUris.folderOf(file.path()),
                        ((target.startsWith("/db/") ? target : APPS + target) + "/").replaceAll("//+", "/"));
            }
        }
        files.forEach(file -> next.files.putIfAbsent(placeOf(file.path(), next), file));
        layout = next;
    }

    private @Nullable String targetIn(ModuleRoots.Entry descriptor) {
        try {
            NodeInfo root = Nodes.element(parsed.inRoots(descriptor));
            String target = root != null && Nodes.isNamed(root, Namespaces.exist("repo"), "meta")
                    ? Nodes.text(root, "target")
                    : null;
            return StringUtils.hasText(target) ? target.strip() : null;
        } catch (QueryException someOtherFile) {
            return null;
        }
    }

    /** Translates a path in the module roots to a path in the database. */
    public String placeOf(String inRoots) {
        return placeOf(inRoots, layout);
    }

    private static String placeOf(String inRoots, Layout layout) {
        return layout.targets.descendingMap().entrySet().stream()
                .filter(target -> inRoots.startsWith(target.getKey()))
                .map(target ->
                        target.getValue() + inRoots.substring(target.getKey().length()))
                .findFirst()
                .orElse(inRoots.startsWith("/db/") ? inRoots : UNNAMED + inRoots.substring(1));
    }

    /** Returns the file at a path, or null if it is missing or removed. It does not check for a stored document at the path. */
    public ModuleRoots.@Nullable Entry file(String path) {
        ModuleRoots.Entry file = layout.files.get(plain(path));
        return file == null || (store != null && store.bytes(tombstoneOf(plain(path))) != null) ? null : file;
    }

    @Nullable
    NodeInfo document(String path) {
        ModuleRoots.Entry file = file(path);
        return file == null ? null : parsed.deployed(file, plain(path), REVISION);
    }

    private String plain(String path) {
        return layout.files.containsKey(path)
                ? path
                : StoreUris.resolve(StoreUris.unescaped(path), "").replaceAll("//+", "/");
    }

    /** Returns the files at any depth of a folder, except removed files. Files that a stored document hides are included. */
    public SortedMap<String, ModuleRoots.Entry> below(String folder) {
        String prefix = plain(folder + "/");
        SortedMap<String, ModuleRoots.Entry> found =
                new TreeMap<>(layout.files.subMap(prefix, prefix + Character.MAX_VALUE));
        if (!prefix.startsWith(UNNAMED)) {
            // An application that was not written for eXist may have a database named db.
            found.subMap(UNNAMED, UNNAMED + Character.MAX_VALUE).clear();
        }
        if (store != null && !found.isEmpty()) {
            store.uris(List.of(tombstoneOf(prefix))).forEach(note -> found.remove(note.substring(REMOVED.length())));
        }
        return found;
    }

    /** Returns the paths of the files in a collection that no stored document hides. */
    List<String> unstoredIn(String collection) {
        Set<String> paths = below(collection).keySet();
        if (store != null && !paths.isEmpty()) {
            store.uris(List.of(collection)).forEach(paths::remove);
        }
        return List.copyOf(paths);
    }
}
