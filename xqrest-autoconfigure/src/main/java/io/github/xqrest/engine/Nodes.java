package io.github.xqrest.engine;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.expr.sort.GlobalOrderComparer;
import net.sf.saxon.om.GNode;
import net.sf.saxon.om.GenericTreeInfo;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.tree.util.Navigator;
import net.sf.saxon.type.Type;
import org.jspecify.annotations.Nullable;

/** Reads XML trees. */
public final class Nodes {

    private static final long RANKED = 1L << 62;
    private static final long DRAFT = 1 << 23;

    private static final int MAX_PATH_DEPTH = 1000;

    private Nodes() {}

    /** Returns the URI that a document was read from, or null for a node that was constructed or parsed. */
    public static @Nullable String documentUri(@Nullable Item item) {
        return item instanceof NodeInfo node && isDocument(node) && DocumentHome.of(node) != null
                ? node.getSystemId()
                : null;
    }

    public static boolean isElement(@Nullable Item item) {
        return item instanceof NodeInfo node && node.getNodeKind() == Type.ELEMENT;
    }

    public static boolean isDocument(@Nullable Item item) {
        return item instanceof NodeInfo node && node.getNodeKind() == Type.DOCUMENT;
    }

    public static boolean isText(@Nullable Item item) {
        return item instanceof NodeInfo node && node.getNodeKind() == Type.TEXT;
    }

    public static boolean isAttribute(@Nullable Item item) {
        return item instanceof NodeInfo node && node.getNodeKind() == Type.ATTRIBUTE;
    }

    public static boolean isNamed(NodeInfo node, String namespace, String name) {
        return node.getLocalPart().equals(name) && node.getURI().equals(namespace);
    }

    /** Returns the root element of a document that is to be saved as XML. Throws if the document is not well-formed. */
    public static NodeInfo rootElement(NodeInfo document, String uri) {
        List<NodeInfo> elements = elements(document);
        if (elements.size() != 1
                || children(document).stream()
                        .anyMatch(child ->
                                isText(child) && !child.getStringValue().isBlank())) {
            throw QueryException.of(
                    "xqrest:store", "An XML document needs exactly one root element and no text outside it: " + uri);
        }
        return elements.get(0);
    }

    /** Returns the item if it is an element, the root element if it is a document, and otherwise null. */
    public static @Nullable NodeInfo element(@Nullable Item item) {
        if (item instanceof NodeInfo node) {
            if (isElement(node)) {
                return node;
            }
            for (NodeInfo child : node.children()) {
                if (isElement(child)) {
                    return child;
                }
            }
        }
        return null;
    }

    /**
     * Gives a parsed document its place in document order. Saxon goes by when a document was parsed, so the order of
     * {@code collection()/*}, and {@code generate-id}, would change with what is cached.
     *
     * @param version keeps revisions of one document apart, by its low bits
     */
    public static void rank(NodeInfo document, long rank, long version) {
        number(document, rank, version & (DRAFT - 1));
    }

    private static void number(NodeInfo document, long rank, long version) {
        if (document.getTreeInfo() instanceof GenericTreeInfo tree) {
            tree.setDocumentNumber(RANKED | rank << 24 | version);
        }
    }

    /** Returns -1 for a document that has no rank. */
    public static long rankOf(NodeInfo document) {
        long number = document.getTreeInfo().getDocumentNumber();
        return number >= RANKED ? (number ^ RANKED) >> 24 : -1;
    }

    /** Gives a new version of a document the place of the former version in document order. */
    public static void rankLike(NodeInfo document, NodeInfo former) {
        if (rankOf(former) >= 0) {
            number(document, rankOf(former), DRAFT | (document.getTreeInfo().getDocumentNumber() & (DRAFT - 1)));
        }
    }

    /** Returns a path such as {@code /tea/note[2]}. Saxon's method is recursive, so a very deep node gets only its last step. */
    public static String path(NodeInfo node) {
        int depth = 0;
        for (GNode above = node; above != null && depth <= MAX_PATH_DEPTH; above = above.getParent()) {
            depth++;
        }
        return depth > MAX_PATH_DEPTH ? "//" + node.getDisplayName() : Navigator.getPath(node);
    }

    public static List<NodeInfo> children(NodeInfo parent) {
        List<NodeInfo> children = new ArrayList<>();
        parent.children().forEach(children::add);
        return children;
    }

    /** Returns the attributes that are in no namespace. */
    public static List<NodeInfo> attributes(NodeInfo element) {
        List<NodeInfo> attributes = new ArrayList<>();
        SequenceIterator all = element.iterateAttributeAxis(null);
        for (Item item = all.next(); item != null; item = all.next()) {
            if (((NodeInfo) item).getURI().isEmpty()) {
                attributes.add((NodeInfo) item);
            }
        }
        return attributes;
    }

    public static List<NodeInfo> elements(@Nullable NodeInfo parent) {
        return parent == null
                ? List.of()
                : children(parent).stream().filter(Nodes::isElement).toList();
    }

    /** Returns the child elements with this local name, in any namespace. */
    public static List<NodeInfo> elements(@Nullable NodeInfo parent, String name) {
        return elements(parent).stream()
                .filter(child -> child.getLocalPart().equals(name))
                .toList();
    }

    /** Returns the first element at the end of a path of local names, or null. */
    public static @Nullable NodeInfo first(@Nullable NodeInfo parent, String... path) {
        NodeInfo found = parent;
        for (String name : path) {
            found = elements(found, name).stream().findFirst().orElse(null);
        }
        return found;
    }

    /** Returns the trimmed text of the first element at the end of a path, or null. */
    public static @Nullable String text(@Nullable NodeInfo parent, String... path) {
        NodeInfo found = first(parent, path);
        return found == null ? null : found.getStringValue().strip();
    }

    public static @Nullable String attribute(@Nullable NodeInfo element, String name) {
        return element == null ? null : element.getAttributeValue(NamespaceUri.NULL, name);
    }

    public static String attribute(@Nullable NodeInfo element, String name, String fallback) {
        return requireNonNullElse(attribute(element, name), fallback);
    }

    public static int inDocumentOrder(NodeInfo first, NodeInfo second) {
        return GlobalOrderComparer.getInstance().compare(first, second);
    }
}
