package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.syntax.ModuleSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.QNameValue;

/** MarkLogic's functions for the names, kinds and paths of nodes. */
final class XdmpNameFunctions {
    private static final Map<Integer, String> KINDS = Map.of(
            (int) Type.DOCUMENT, "document",
            (int) Type.ELEMENT, "element",
            (int) Type.ATTRIBUTE, "attribute",
            (int) Type.TEXT, "text",
            (int) Type.COMMENT, "comment",
            (int) Type.PROCESSING_INSTRUCTION, "processing-instruction");
    private static final Pattern ENCODED = Pattern.compile("__|_([0-9a-fA-F]{1,5})_");

    private XdmpNameFunctions() {}

    static Library library() {
        return new Library(Namespaces.XDMP)
                .returningOnlyData()
                .pure(
                        "encode-for-NCName($name as xs:string) as xs:string",
                        call -> Values.string(asName(call.string(0))))
                .pure(
                        "decode-from-NCName($name as xs:string) as xs:string",
                        call -> Values.string(fromName(call.string(0))))
                .pure(
                        "key-from-QName($name as xs:QName) as xs:string",
                        call -> Values.string(((QNameValue) call.item(0)).getClarkName()))
                .pure("QName-from-key($key as xs:string) as xs:QName", XdmpNameFunctions::nameFromKey)
                .pure("path($node as node()[, $with-document as xs:boolean?]) as xs:string", XdmpNameFunctions::path)
                .pure(
                        "node-kind($node as node()?) as xs:string?",
                        call -> call.isEmpty(0)
                                ? Values.EMPTY
                                : Values.string(KINDS.getOrDefault(call.node(0).getNodeKind(), "namespace")));
    }

    private static String asName(String text) {
        StringBuilder name = new StringBuilder();
        text.codePoints().forEach(next -> {
            if (next == '_') {
                name.append("__");
            } else if (name.isEmpty() ? NameChecker.isNCNameStartChar(next) : NameChecker.isNCNameChar(next)) {
                name.appendCodePoint(next);
            } else {
                name.append('_').append(Integer.toHexString(next)).append('_');
            }
        });
        return name.isEmpty() ? "_" : name.toString();
    }

    private static String fromName(String name) {
        return name.equals("_")
                ? ""
                : Encodings.legal(ENCODED.matcher(name)
                        .replaceAll(code -> code.group(1) == null
                                ? "_"
                                : Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16)))));
    }

    private static GroundedValue nameFromKey(Call call) {
        String key = call.string(0);
        if (!NameChecker.isValidNCName(key.replaceFirst("^\\{[^{}]*}", ""))) {
            throw QueryException.of("err:FOCA0002", "'" + key + "' is no name of the form {namespace}local.");
        }
        return new QNameValue(StructuredQName.fromClarkName(key), BuiltInAtomicType.QNAME);
    }

    /** A step has a position only where it needs one, and a name without a prefix for its namespace becomes {@code *:name}. */
    private static GroundedValue path(Call call) {
        Deque<String> steps = new ArrayDeque<>();
        NodeInfo node = call.node(0);
        for (; node != null && !Nodes.isDocument(node); node = (NodeInfo) node.getParent()) {
            steps.push(step(node));
        }
        String uri = call.isTrue(1) ? Nodes.documentUri(node) : null;
        return Values.string((uri == null ? "" : "fn:doc(" + ModuleSource.literal(uri) + ")")
                + (uri != null && steps.isEmpty() ? "" : "/")
                + String.join("/", steps));
    }

    private static String step(NodeInfo node) {
        if (Nodes.isAttribute(node)) {
            return "@" + node.getDisplayName();
        }
        boolean anyNamespace = node.getPrefix().isEmpty() && !node.getURI().isEmpty();
        String test = !Nodes.isElement(node)
                ? KINDS.getOrDefault(node.getNodeKind(), "namespace-node") + "()"
                : (anyNamespace ? "*:" : "") + node.getDisplayName();
        Predicate<NodeInfo> hasSameName =
                other -> Nodes.isNamed(other, anyNamespace ? other.getURI() : node.getURI(), node.getLocalPart());
        List<NodeInfo> alike = node.getParent() instanceof NodeInfo parent
                ? Nodes.children(parent).stream()
                        .filter(other -> other.getNodeKind() == node.getNodeKind())
                        .filter(other -> !Nodes.isElement(node) || hasSameName.test(other))
                        .toList()
                : List.of();
        return alike.size() > 1 ? test + "[" + (alike.indexOf(node) + 1) + "]" : test;
    }
}
