package io.github.xqrest.engine.paged;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Values;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import net.sf.saxon.Configuration;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.GenericTreeInfo;
import net.sf.saxon.om.NamePool;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.StandardNames;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.str.EmptyUnicodeString;
import net.sf.saxon.str.StringTool;
import net.sf.saxon.str.Twine8;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.type.AnyType;
import net.sf.saxon.type.SchemaType;
import net.sf.saxon.type.Untyped;
import org.jspecify.annotations.Nullable;

/** A {@link NodeTable} as one engine sees it. It takes a few kilobytes of heap for the table's names, and is safe for concurrent reading. */
public final class PagedTree extends GenericTreeInfo {

    private static final int BYTES_PER_TREE = 1500;
    private static final int BYTES_PER_TAG = 40;

    private final NodeTable table;
    private final NodeFactory nodes;
    private final String baseUri;
    private final NodeName[] names;
    private final int[] fingerprints;
    private final @Nullable NamespaceMap[] scopes;
    private final BitSet marked = new BitSet(0);
    private final Map<String, String[]> entities = new HashMap<>(0);
    private final List<@Nullable String> notes;
    private final long heapSize;
    private boolean hasXmlBase;
    private boolean typed;

    interface NodeFactory {
        NodeInfo node(PagedTree tree, int number);
    }

    PagedTree(
            NodeTable table,
            Configuration configuration,
            Function<String, NamespaceUri> namespaces,
            String systemId,
            String baseUri,
            NodeFactory nodes) {
        super(configuration);
        setSystemId(systemId);
        this.table = table;
        this.baseUri = baseUri;
        this.nodes = nodes;
        Vocabulary vocabulary = table.vocabulary();
        List<NamespaceMap> inScope = Values.each(vocabulary.scopes(), scope -> namespaceMap(scope, namespaces));
        int count = vocabulary.tags().size();
        this.names = new NodeName[count];
        this.fingerprints = new int[count];
        this.scopes = new NamespaceMap[count];
        for (int i = 0; i < count; i++) {
            Vocabulary.Tag tag = vocabulary.tags().get(i);
            NamePool pool = configuration.getNamePool();
            int fingerprint = pool.allocateFingerprint(namespaces.apply(tag.namespace()), tag.local());
            StructuredQName name = pool.getUnprefixedQName(fingerprint);
            names[i] = new FingerprintedQName(
                    name.getPrefix().equals(tag.prefix())
                            ? name
                            : new StructuredQName(tag.prefix(), name.getNamespaceUri(), name.getLocalPart()),
                    fingerprint);
            fingerprints[i] = fingerprint;
            scopes[i] = tag.scope() < 0 ? null : inScope.get(tag.scope());
            marked.set(i, tag.marked());
            hasXmlBase |= fingerprint == StandardNames.XML_BASE;
            typed |= tag.marked() && tag.scope() >= 0;
        }
        vocabulary
                .entities()
                .forEach(entity -> entities.put(entity.get(0), new String[] {entity.get(1), entity.get(2)}));
        this.notes = vocabulary.notes();
        this.heapSize = BYTES_PER_TREE + (long) BYTES_PER_TAG * count + table.heapSize();
        this.root = nodes.node(this, 0);
    }

    private static NamespaceMap namespaceMap(List<String> bindings, Function<String, NamespaceUri> namespaces) {
        NamespaceMap map = NamespaceMap.emptyMap();
        for (int i = 0; i < bindings.size(); i += 2) {
            map = map.put(bindings.get(i), namespaces.apply(bindings.get(i + 1)));
        }
        return map;
    }

    /** Returns the table of the node's tree, or null if that is not a paged tree. */
    public static @Nullable NodeTable tableOf(NodeInfo node) {
        return node.getTreeInfo() instanceof PagedTree tree ? tree.table : null;
    }

    NodeTable table() {
        return table;
    }

    /** Returns about how much heap the tree takes. That includes the table, unless the table is in a file. */
    public long heapSize() {
        return heapSize;
    }

    /** Returns what {@link PagedBuilder#setNotes} was given. */
    public List<@Nullable String> notes() {
        return notes;
    }

    /** Tells whether any element has a namespace in scope that passes the test. */
    public boolean hasNamespace(Predicate<String> test) {
        return Stream.of(scopes)
                .filter(Objects::nonNull)
                .distinct()
                .flatMap(scope -> Stream.of(scope.getNamespaceBindings()))
                .anyMatch(binding -> test.test(binding.getNamespaceUri().toString()));
    }

    NodeInfo node(int number) {
        return number == 0 ? root : nodes.node(this, number);
    }

    NodeName name(int label) {
        return names[NodeTable.tagIn(label)];
    }

    int fingerprint(int label) {
        return fingerprints[NodeTable.tagIn(label)];
    }

    NamespaceMap namespaces(int label) {
        return requireNonNull(scopes[NodeTable.tagIn(label)]);
    }

    SchemaType elementType(int label) {
        return typed && marked.get(NodeTable.tagIn(label)) ? AnyType.INSTANCE : Untyped.INSTANCE;
    }

    boolean isIdref(int label) {
        return marked.get(NodeTable.tagIn(label));
    }

    String baseUri() {
        return baseUri;
    }

    boolean hasXmlBase() {
        return hasXmlBase;
    }

    /** Returns a node's string value in the form that Saxon's functions work on. */
    UnicodeString value(int node) {
        byte[] utf8 = table.value(node);
        for (byte octet : utf8) {
            if (octet < 0) {
                return StringTool.fromCharSequence(new String(utf8, UTF_8));
            }
        }
        return utf8.length == 0 ? EmptyUnicodeString.getInstance() : new Twine8(utf8);
    }

    @Override
    public boolean isFingerprinted() {
        return true;
    }

    @Override
    public boolean isTyped() {
        return typed;
    }

    @Override
    public @Nullable NodeInfo selectID(String id, boolean getParent) {
        int element = table.elementWithId(id);
        return element < 0 ? null : node(element);
    }

    @Override
    public Iterator<String> getUnparsedEntityNames() {
        return entities.keySet().iterator();
    }

    @Override
    public String @Nullable [] getUnparsedEntity(String name) {
        return entities.get(name);
    }
}
