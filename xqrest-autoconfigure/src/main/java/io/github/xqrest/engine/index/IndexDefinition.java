package io.github.xqrest.engine.index;

import java.util.Locale;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;

/**
 * The definition of an index: the nodes whose values it holds, and the type of its keys. Names are written {@code {namespace}local}.
 *
 * @param parent the name of the nodes' parent element; empty for any parent
 * @param name the name of the nodes; empty for a kind of leaf that has no name
 */
public record IndexDefinition(String parent, Leaf leaf, String name, KeyType domain) {
    public static final IndexDefinition IDS = new IndexDefinition("", Leaf.ID, "", KeyType.TEXT);
    public static final IndexDefinition ROOTS = new IndexDefinition("", Leaf.ROOT, "", KeyType.TEXT);

    public enum Leaf {
        ELEMENT,
        ATTRIBUTE,
        TEXT,
        ID,
        /** The name of the root element, not its value. */
        ROOT
    }

    static String nameOf(NodeInfo node) {
        return "{" + node.getURI() + "}" + node.getLocalPart();
    }

    static String nameOf(StructuredQName name) {
        return "{" + name.getURI() + "}" + name.getLocalPart();
    }

    /** Returns the field as a path, such as {@code order/@id}. */
    public String path() {
        String step = switch (leaf) {
            case ELEMENT -> written(name);
            case ATTRIBUTE -> "@" + written(name);
            case TEXT -> "text()";
            case ID -> "id()";
            case ROOT -> "/*";
        };
        return parent.isEmpty() ? step : written(parent) + "/" + step;
    }

    private static String written(String name) {
        return name.startsWith("{}") ? name.substring(2) : "Q" + name;
    }

    @Override
    public String toString() {
        return domain == KeyType.TEXT
                ? path()
                : path() + " as " + domain.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
