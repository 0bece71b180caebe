package io.github.xqrest.engine.index;

import java.util.Locale;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;

/**
 * The nodes whose values an index holds. Names are written {@code {namespace}local}.
 *
 * @param parent the element that they have to be in; empty for any
 * @param name empty where the leaf has none
 */
public record Field(String parent, Leaf leaf, String name, Domain domain) {
    public static final Field IDS = new Field("", Leaf.ID, "", Domain.TEXT);
    public static final Field ROOTS = new Field("", Leaf.ROOT, "", Domain.TEXT);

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

    /** Such as {@code order/@id}. */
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
        return domain == Domain.TEXT
                ? path()
                : path() + " as " + domain.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
