package io.github.xqrest.engine.resources;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.gnode.NodeKindType;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Finds an element by its ID, or by an {@code element()} pointer. */
final class XPointer {
    private static final Pattern POINTER = Pattern.compile(
            "\\s*(?:element\\(([^/()]*)((?:/[1-9]\\d{0,8})*)\\)|xpointer\\(id\\(['\"]([^'\"]+)['\"]\\)\\))\\s*");

    private XPointer() {}

    static @Nullable NodeInfo find(String pointer, NodeInfo document) {
        if (NameChecker.isValidNCName(pointer)) {
            return withId(pointer, document);
        }
        Matcher part = POINTER.matcher(pointer);
        for (int at = 0; at < pointer.length(); at = part.end()) {
            if (!part.region(at, pointer.length()).lookingAt()) {
                throw QueryException.of(
                        "xqrest:xinclude",
                        "The xpointer " + pointer + " is not supported. Use an ID, or element(/1/2).");
            }
            String id = requireNonNullElse(part.group(1), part.group(3));
            NodeInfo found = id.isEmpty() ? document : withId(id, document);
            for (String step : StringUtils.tokenizeToStringArray(part.group(2), "/")) {
                found = Nodes.elements(found).stream()
                        .skip(Integer.parseInt(step) - 1L)
                        .findFirst()
                        .orElse(null);
            }
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    /** Saxon keeps IDs only for a tree that has a document node. */
    private static @Nullable NodeInfo withId(String id, NodeInfo root) {
        if (Nodes.isDocument(root)) {
            return root.getTreeInfo().selectID(id, false);
        }
        SequenceIterator all = root.iterateDescendantOrSelfAxis(NodeKindType.ELEMENT);
        while (all.next() instanceof NodeInfo element) {
            if (id.equals(element.getAttributeValue(NamespaceUri.XML, "id"))) {
                return element;
            }
        }
        return null;
    }
}
