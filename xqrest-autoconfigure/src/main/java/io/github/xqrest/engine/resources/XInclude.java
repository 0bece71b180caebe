package io.github.xqrest.engine.resources;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.xml.Doctype;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.NameOfNode;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.BuiltInAtomicType;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Implements XInclude 1.0. It may read the same resources as {@code doc} and {@code unparsed-text}. */
public final class XInclude {
    private static final String NAMESPACE = "http://www.w3.org/2001/XInclude";
    private static final Set<String> ATTRIBUTES = Set.of("href", "parse", "xpointer", "encoding");

    /** Files that include each other twice over would otherwise fill the memory. */
    private static final int MAX_INCLUDES = 100_000;

    private final Resources resources;
    private final String callerBase;
    private final TreeBuilder tree;
    private final Deque<Runnable> steps = new ArrayDeque<>();
    private final Set<NodeInfo> open = new HashSet<>();
    private final Map<String, String> links = new HashMap<>();
    private final boolean confined;
    private int includes;
    private boolean tainted;

    /** The base URI and language that an element will have if it names none. */
    private record Inherited(String base, String language) {}

    private XInclude(Resources resources, TreeBuilder tree, String callerBase, boolean confined) {
        this.confined = confined;
        this.resources = resources;
        this.tree = tree;
        this.callerBase = callerBase;
    }

    public static Library library(Resources resources, Xml xml) {
        return new Library(Namespaces.XQREST).returningOnlyData().read("xinclude($node as node()) as node()*", call -> {
            NodeInfo node = call.node(0);
            return Nodes.isDocument(node)
                    ? expand(node, call.baseUri(), resources, xml)
                    : Nodes.isElement(node)
                            ? Values.sequence(Nodes.children(expand(node, call.baseUri(), resources, xml)))
                            : node;
        });
    }

    public static boolean isWithin(NodeInfo node) {
        SequenceIterator all = node.iterateDescendantOrSelfAxis(null);
        while (all.next() instanceof NodeInfo descendant) {
            if (descendant.getURI().equals(NAMESPACE)) {
                return true;
            }
        }
        return false;
    }

    /** Returns a new document that holds the given document or element with its includes resolved. */
    public static NodeInfo expand(NodeInfo node, String callerBase, Resources resources, Xml xml) {
        NodeInfo above = Nodes.isElement(node) && node.getParent() != null ? (NodeInfo) node.getParent() : node;
        String base = requireNonNullElse(
                Nodes.isDocument(above) || above != node ? above.getBaseURI() : node.getSystemId(), "");
        XInclude expansion = new XInclude(
                resources,
                xml.tree(base.isEmpty() ? null : base),
                callerBase,
                xml.has(Profile.Switch.BASEX_PARSING) && isUpload(node, resources));
        expansion.enter(node, null);
        while (!expansion.steps.isEmpty()) {
            expansion.steps.pop().run();
        }
        NodeInfo document = expansion.tree.document();
        if (expansion.tainted) {
            Provenance.markTainted(document);
        }
        Doctype doctype = Nodes.isDocument(node) ? Doctype.of(node) : null;
        if (doctype != null) {
            new Doctype(doctype.publicId(), doctype.systemId(), doctype.internalSubset(), expansion.links)
                    .attachTo(document);
        }
        return document;
    }

    private void enter(NodeInfo included, @Nullable Inherited inherited) {
        tainted |= Provenance.isTainted(included);
        Doctype doctype = Doctype.of(included);
        links.putAll(doctype == null ? Map.of() : doctype.links());
        tree.unparsedEntitiesOf(included);
        push(Nodes.isDocument(included) ? Nodes.children(included) : List.of(included), inherited);
    }

    /** @param inherited null for nodes that stay below their own parent */
    private void push(List<NodeInfo> nodes, @Nullable Inherited inherited) {
        for (int at = nodes.size() - 1; at >= 0; at--) {
            NodeInfo node = nodes.get(at);
            steps.push(() -> write(node, inherited));
        }
    }

    private void write(NodeInfo node, @Nullable Inherited inherited) {
        if (!Nodes.isElement(node)) {
            tree.copy(node);
        } else if (Nodes.isNamed(node, NAMESPACE, "include")) {
            NodeInfo parent = (NodeInfo) node.getParent();
            include(node, inherited != null ? inherited : new Inherited(baseOf(parent), languageOf(parent)));
        } else if (Nodes.isNamed(node, NAMESPACE, "fallback")) {
            throw error("An xi:fallback stands outside an xi:include.");
        } else {
            tree.startLike(node);
            Doctype doctype = Doctype.of(node);
            AttributeMap attributes =
                    doctype == null ? node.attributes() : doctype.typed(NameOfNode.makeName(node), node.attributes());
            for (AttributeInfo attribute : inherited == null ? attributes : fixedUp(node, attributes, inherited)) {
                tree.attribute(attribute);
            }
            steps.push(tree::end);
            push(Nodes.children(node), null);
        }
    }

    /** Adds the attributes by which an included element keeps its language and its base URI, so that its own links still resolve. */
    private static AttributeMap fixedUp(NodeInfo element, AttributeMap attributes, Inherited inherited) {
        String base = baseOf(element);
        AttributeMap fixed = base.equals(inherited.base)
                ? attributes
                : attributes.put(xmlAttribute("base", relative(base, inherited.base)));
        return languageOf(element).equalsIgnoreCase(inherited.language)
                ? fixed
                : fixed.put(xmlAttribute("lang", languageOf(element)));
    }

    private static AttributeInfo xmlAttribute(String name, String value) {
        FingerprintedQName qName = new FingerprintedQName("xml", NamespaceUri.XML, name);
        return new AttributeInfo(qName, BuiltInAtomicType.UNTYPED_ATOMIC, value, Loc.NONE, ReceiverOption.NONE);
    }

    /** Makes a URI relative if possible, so that the result does not reveal where the files are. */
    private static String relative(String uri, String base) {
        String folder = ModuleUris.folderOf(base);
        StringBuilder up = new StringBuilder();
        while (!uri.startsWith(folder) && folder.length() > 1) {
            folder = ModuleUris.folderOf(folder.substring(0, folder.length() - 1));
            up.append("../");
        }
        String reference = folder.isEmpty() || folder.endsWith("//") || !uri.startsWith(folder)
                ? uri
                : up + uri.substring(folder.length());
        return reference.replace(" ", "%20");
    }

    private void include(NodeInfo include, Inherited inherited) {
        Watchdog.unwindIfStopped();
        String href = Nodes.attribute(include, "href", "");
        for (NodeInfo attribute : Nodes.attributes(include)) {
            if (!ATTRIBUTES.contains(attribute.getLocalPart())) {
                throw error("The attribute " + attribute.getLocalPart() + " of xi:include is not supported.");
            }
        }
        if (href.contains("#")) {
            throw error("The href of xi:include cannot have a fragment, as " + href + " has. Use xpointer.");
        }
        if (++includes > MAX_INCLUDES) {
            throw QueryException.of("xqrest:limit", "A document can have at most " + MAX_INCLUDES + " includes.");
        }
        String base = baseOf(include).isEmpty() ? callerBase : baseOf(include);
        List<NodeInfo> fallbacks = Nodes.elements(include, "fallback").stream()
                .filter(child -> child.getURI().equals(NAMESPACE))
                .toList();
        if (fallbacks.size() > 1) {
            throw error("The xi:include of " + href + " has more than one xi:fallback.");
        }
        boolean found;
        try {
            found = switch (Nodes.attribute(include, "parse", "xml")) {
                case "xml" -> includeXml(include, href, base, inherited);
                case "text" -> includeText(include, href, base);
                default -> throw error("The attribute parse of xi:include is xml or text.");
            };
        } catch (QueryException failure) {
            if (fallbacks.isEmpty() || !failure.code().getLocalPart().equals("forbidden")) {
                throw failure;
            }
            found = false;
        }
        if (!found && fallbacks.isEmpty()) {
            String pointer = Nodes.attribute(include, "xpointer");
            throw error("There is nothing to include at " + href + (pointer == null ? "" : "#" + pointer) + ".");
        }
        if (!found) {
            push(Nodes.children(fallbacks.get(0)), inherited);
        }
    }

    /** Under BaseX's profiles, files are expanded unasked. One outside the module roots may be a client's, so it includes only its like. */
    private static boolean isUpload(NodeInfo node, Resources resources) {
        String uri = requireNonNullElse(node.getSystemId(), "");
        return !(DocumentHome.of(node) instanceof DocumentHome.Stored)
                && !uri.isEmpty()
                && !uri.startsWith(ModuleUris.SCHEME)
                && !(uri.startsWith("file:") && resources.policy().isInRoots(ResourcePolicy.toPath(uri)));
    }

    /** Returns whether there is such a file. Throws if the reference leads anywhere else than to a file outside the module roots. */
    private boolean isDataFile(String href, String base) {
        URI target = Resources.resolve(href, base);
        Path file = "file".equals(target.getScheme()) ? resources.external().file(target) : null;
        if (file == null || resources.policy().isInRoots(file)) {
            throw error("A file outside the module roots can include only other such files, and not " + href + ".");
        }
        return Files.isRegularFile(file);
    }

    private boolean includeText(NodeInfo include, String href, String base) {
        if (Nodes.attribute(include, "xpointer") != null) {
            throw error("An xi:include of text cannot have an xpointer.");
        }
        if (confined && !isDataFile(href, base)) {
            return false;
        }
        // The document may be a client's. Outside the module roots a query is data, as BaseX applications keep it.
        if (!confined
                && ModuleUris.isModule(StringUtils.cleanPath(StoreUris.unescaped(
                                (href.isEmpty() || href.startsWith("?") ? base : href).replaceFirst("(?s)\\?.*", "")))
                        .replaceFirst("[/. ]+$", ""))) {
            throw error("XQuery source is never included: " + href);
        }
        String text = inFilesOrStore(base, from -> resources.text(href, from, Nodes.attribute(include, "encoding")));
        if (text != null) {
            tree.text(text);
        }
        return text != null;
    }

    private boolean includeXml(NodeInfo include, String href, String base, Inherited inherited) {
        String pointer = Nodes.attribute(include, "xpointer");
        NodeInfo document = href.isEmpty()
                ? include.getRoot()
                : (!confined || isDataFile(href, base))
                                && inFilesOrStore(base, from -> resources.document(href, from)) instanceof NodeInfo read
                        ? read
                        : null;
        NodeInfo target = document == null || pointer == null ? document : XPointer.find(pointer, document);
        if (target == null) {
            return false;
        }
        if (!open.add(include)) {
            throw error("The includes form a cycle, at "
                    + (href.isEmpty() ? "#" + requireNonNullElse(pointer, "") : href) + ".");
        }
        steps.push(() -> open.remove(include));
        enter(target, inherited);
        return true;
    }

    /** Tries the base as a store path too, because in a constructed element Saxon resolves {@code xml:base="/db/"} against the module. */
    private static <T> @Nullable T inFilesOrStore(String base, Function<String, @Nullable T> read) {
        T found = read.apply(base);
        return found != null || !base.startsWith(ModuleUris.SCHEME + ":") ? found : read.apply(ModuleUris.pathOf(base));
    }

    private static String baseOf(@Nullable NodeInfo node) {
        return node == null ? "" : requireNonNullElse(node.getBaseURI(), "");
    }

    private static String languageOf(@Nullable NodeInfo node) {
        for (NodeInfo element = node;
                Nodes.isElement(element);
                element = (NodeInfo) requireNonNull(element).getParent()) {
            String language = requireNonNull(element).getAttributeValue(NamespaceUri.XML, "lang");
            if (language != null) {
                return language;
            }
        }
        return "";
    }

    private static QueryException error(String description) {
        return QueryException.of("xqrest:xinclude", description);
    }
}
