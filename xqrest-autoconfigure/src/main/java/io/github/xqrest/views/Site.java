package io.github.xqrest.views;

import java.util.Map;
import java.util.regex.Pattern;

/**
 * A folder with {@code views/}, {@code templates/} and {@code tags/}, and the URL folders that its tags link to.
 *
 * @param root empty for the module root; otherwise without a trailing slash
 * @param links URL folders by kind: {@code js}, {@code css}, {@code controller-js} and {@code controller-css}
 */
public record Site(String root, Map<String, String> links, boolean ignoreMissingResources) {
    public static final Site DEFAULT = new Site(
            "",
            Map.of(
                    "js",
                    "/resources/js/",
                    "css",
                    "/resources/css/",
                    "controller-js",
                    "/resources/",
                    "controller-css",
                    "/resources/"),
            true);

    /** Returns whether the path is a view or template, such as {@code views/cart/cart.index.html.xqy}. */
    public boolean hasView(String path) {
        return path.matches(Pattern.quote(root) + "/(views|templates)/.*\\.\\w+\\.xq\\w*");
    }

    public boolean hasTag(String path) {
        return path.matches(Pattern.quote(root) + "/tags/[^/]*-tag\\.xq\\w*");
    }

    String link(String kind, String name) {
        return ("/" + links.get(kind) + "/" + name).replaceAll("/+", "/");
    }
}
