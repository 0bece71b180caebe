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
 * The application's files where eXist would have deployed them: below {@code /db/apps}, under the target of their {@code repo.xml}.
 * They lie beneath the store, so a stored document hides the file of its path, and so does a note that it has been removed.
 */
public final class DeployedFiles {
    public static final String APPS = "/db/apps/";

    /** What a document has for a revision while it is only a file. */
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

    /** @param targets by the folder in the roots */
    private record Layout(NavigableMap<String, String> targets, NavigableMap<String, ModuleRoots.Entry> files) {}

    DeployedFiles(@Nullable DocumentSource store, ParsedFileCache parsed) {
        this.store = store;
        this.parsed = parsed;
    }

    /** The path that a reference into eXist's database names; null for any other. */
    public static @Nullable String pathOf(String reference) {
        String path =
                reference.startsWith("xmldb:") ? ADDRESS.matcher(reference).replaceFirst("") : reference;
        return path.startsWith("/db/") || path.equals("/db") ? path : null;
    }

    /** Where the store notes that a file is not to be seen any more. */
    public static String removalOf(String path) {
        return REMOVED + path;
    }

    public static boolean isXml(String path) {
        return XML.matcher(path).matches();
    }

    /** Called at each load. */
    public void lay(List<ModuleRoots.Entry> files) {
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

    /** The path in the database for one in the roots. */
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

    /** The file at a path, unless it has been removed. It does not ask whether the store has a document there. */
    public ModuleRoots.@Nullable Entry file(String path) {
        ModuleRoots.Entry file = layout.files.get(plain(path));
        return file == null || (store != null && store.bytes(removalOf(plain(path))) != null) ? null : file;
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

    /** The files at any depth of a folder that have not been removed, whether or not the store hides them. */
    public SortedMap<String, ModuleRoots.Entry> below(String folder) {
        String prefix = plain(folder + "/");
        SortedMap<String, ModuleRoots.Entry> found =
                new TreeMap<>(layout.files.subMap(prefix, prefix + Character.MAX_VALUE));
        if (!prefix.startsWith(UNNAMED)) {
            // An application that was not written for eXist may have a database named db.
            found.subMap(UNNAMED, UNNAMED + Character.MAX_VALUE).clear();
        }
        if (store != null && !found.isEmpty()) {
            store.uris(List.of(removalOf(prefix))).forEach(note -> found.remove(note.substring(REMOVED.length())));
        }
        return found;
    }

    /** The paths of the files that a collection has beside its stored documents. */
    List<String> unstoredIn(String collection) {
        Set<String> paths = below(collection).keySet();
        if (store != null && !paths.isEmpty()) {
            store.uris(List.of(collection)).forEach(paths::remove);
        }
        return List.copyOf(paths);
    }
}
