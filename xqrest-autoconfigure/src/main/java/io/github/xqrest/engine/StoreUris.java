package io.github.xqrest.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Pattern;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriUtils;

/** Resolves references between stored documents. Their URIs are mostly bare paths, and may have any character in them. */
public final class StoreUris {
    /** The scheme for stored stylesheets and schemas, whose processors need an absolute URI. */
    private static final String SCHEME = "xqrest-store:";

    private static final Pattern ABSOLUTE = Pattern.compile("[a-zA-Z][\\w+.-]*:.*", Pattern.DOTALL);

    private StoreUris() {}

    public static boolean isAbsolute(String uri) {
        return ABSOLUTE.matcher(uri).matches();
    }

    public static String absolute(String stored) {
        return SCHEME + UriUtils.encodePath(stored.startsWith("/") ? stored : "/" + stored, UTF_8);
    }

    /** Returns the base URI for references in a node, or null if the node was not read from a file or the store. */
    public static @Nullable String baseOf(NodeInfo node) {
        DocumentHome home = DocumentHome.of(node);
        return home instanceof DocumentHome.Stored ? absolute(home.uri()) : home == null ? null : home.uri();
    }

    /** Returns the path that a reference names, if the reference or its base is in the store. Otherwise returns null. */
    public static @Nullable String within(String reference, String base) {
        if (reference.startsWith(SCHEME)) {
            return reference.substring(SCHEME.length());
        }
        if (base.startsWith(ModuleUris.SCHEME + ":") || isAbsolute(reference)) {
            return null;
        }
        return base.startsWith(SCHEME)
                ? resolve(reference, base.substring(SCHEME.length()))
                : isAbsolute(base) ? null : resolve(reference, base);
    }

    /** Resolves a reference as RFC 3986 does, against a base that is only a path. */
    public static String resolve(String relative, String base) {
        String[] parts = relative.split("(?=[?#])", 2);
        if (relative.isEmpty() || relative.startsWith("#") || relative.startsWith("?")) {
            return base + relative;
        }
        String path = parts[0].startsWith("/") ? parts[0] : ModuleUris.folderOf(base) + parts[0];
        Deque<String> steps = new ArrayDeque<>();
        for (String step : (path.matches("(?s)(.*/)?\\.\\.?") ? path + "/" : path).split("/", -1)) {
            if (step.equals("..")) {
                if (steps.size() > (path.startsWith("/") ? 1 : 0)) {
                    steps.removeLast();
                }
            } else if (!step.equals(".")) {
                steps.add(step);
            }
        }
        return String.join("/", steps) + (parts.length > 1 ? parts[1] : "");
    }

    /** Turns a link into a document URI, by removing its fragment and its percent-encoding. */
    public static String unescaped(String link) {
        return Encodings.unescaped(link.replaceFirst("(?s)#.*", ""));
    }
}
