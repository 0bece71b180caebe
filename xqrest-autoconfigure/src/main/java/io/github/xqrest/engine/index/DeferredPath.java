package io.github.xqrest.engine.index;

import io.github.xqrest.engine.Diagnostics;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.paged.PagedTree;
import io.github.xqrest.engine.xml.SmallTrees;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.expr.MappingIterator;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.functions.Count;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.TreeInfo;
import net.sf.saxon.tree.tiny.TinyTree;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.UType;
import org.jspecify.annotations.Nullable;

/**
 * The lazy value of a path without predicates that starts at stored documents or at one large node. Such a path cannot fail, so it may be
 * evaluated later, one document at a time.
 */
public final class DeferredPath extends LazySequence {
    /** The items are cached for another pass if they and their trees take no more than this many bytes. */
    private static final long KEPT_BYTES = Runtime.getRuntime().maxMemory() / 32;

    private static final int BYTES_PER_ITEM = 28;
    private static final int FEW = 64;

    private final GroundedValue origins;
    private final List<Stage> stages;
    /** The path that this path extends. Its items may be cached already. */
    private final @Nullable DeferredPath before;

    private @Nullable GroundedValue items;
    private @Nullable DeferredPath rootElements;
    private boolean askedForRoots;

    /** The place in the code that has made the path. */
    private IndexUsage usage = IndexUsage.NONE;

    /** Whether a pass over all documents is still to be recorded. A test or a longer path does that in its own name. */
    private boolean recordsScan;

    private int length = -1;

    private record Stage(Step step, Probe probe, IndexUsage path) {}

    private DeferredPath(GroundedValue origins, List<Stage> stages, @Nullable DeferredPath before) {
        this.before = before;
        this.origins = origins;
        this.stages = stages;
    }

    /** Returns null unless the start is a list of documents, a large node or another deferred path. */
    static @Nullable DeferredPath of(GroundedValue start, List<Step> steps, IndexUsage usage) {
        DeferredPath before = start instanceof DeferredPath shorter ? shorter : null;
        List<Stage> stages = new ArrayList<>(before != null ? before.stages : List.of());
        GroundedValue origins = before != null
                ? before.origins
                : start instanceof DocumentList documents
                        ? documents.inDocumentOrder()
                        : start instanceof Item item && TreeIndex.isLarge(item) ? item : null;
        steps.forEach(step -> stages.add(new Stage(step, Probe.ANYTHING, IndexUsage.NONE)));
        if (origins == null) {
            return null;
        }
        DeferredPath path = new DeferredPath(origins, stages, before);
        path.usage = usage;
        path.recordsScan = before == null || before.usage != IndexUsage.NONE;
        if (before != null) {
            before.recordsScan = false;
        }
        return path;
    }

    /** Evaluates the deferred paths in a value that may outlive its transaction. */
    public static void force(GroundedValue value, boolean inMapsToo) {
        if (value instanceof DeferredPath selection) {
            selection.all();
        } else if (value instanceof PulledSequence pulled) {
            pulled.readAll();
        } else if (inMapsToo && !(value instanceof LazySequence)) {
            for (Item item : Values.items(value)) {
                if (item instanceof MapItem map) {
                    map.keyValuePairs().forEach(pair -> force(pair.value(), true));
                } else if (item instanceof ArrayItem array) {
                    array.members().forEach(member -> force(member, true));
                }
            }
        }
    }

    /** Returns the same items in a form that no longer needs a transaction. It leaves the values in maps and arrays as they are. */
    public static GroundedValue inMemory(GroundedValue value) {
        return value instanceof ComputedSequence ? Values.sequence(Values.items(value)) : value;
    }

    /** Returns the documents, or the node, at which the path starts. */
    public GroundedValue origins() {
        return origins;
    }

    /** Returns the same path from a subset of its origins, in the order of the subset. */
    public GroundedValue from(GroundedValue some) {
        return new DeferredPath(some, stages, null);
    }

    /** Tells whether the path is a single step to child elements, which tests at most their name. */
    public boolean isOneStepDown() {
        return stages.size() == 1 && last().isChild() && last().selects(UType.ELEMENT) && last().testsOnlyName();
    }

    /** Returns the name of the elements that the path leads to, or null if they have several names or the path tests more. */
    public @Nullable String elementName() {
        return last().testsOnlyName() && !last().name().isEmpty() ? last().name() : null;
    }

    /** Tells whether the path is one step to all elements of a kind in its documents. */
    public boolean isOneDescent() {
        return stages.size() == 1 && last().descends();
    }

    /** Tells whether the path leads from the root of a node's tree to that node. */
    public boolean leadsTo(NodeInfo node) {
        return leadsTo(node, stages.size() - 1);
    }

    private boolean leadsTo(NodeInfo node, int stage) {
        if (stage < 0) {
            return node.getParent() == null;
        }
        for (NodeInfo origin = node; origin != null; origin = (NodeInfo) origin.getParent()) {
            if (stages.get(stage).step.leads(origin, node) && leadsTo(origin, stage - 1)) {
                return true;
            }
        }
        return false;
    }

    private Step last() {
        return stages.get(stages.size() - 1).step;
    }

    @Override
    ItemType itemType() {
        return last().type();
    }

    @Override
    DeferredPath narrowed(Condition condition, XPathContext context, IndexUsage path) {
        if (items != null && items.getLength() < FEW) {
            return this;
        }
        Probe probe = condition
                .from(PathEnd.of(stages.stream().map(Stage::step).toList()))
                .probe(context);
        return narrowed(probe, path);
    }

    @Override
    void recordScan(IndexUsage path) {
        recordsScan = false;
        if (items == null && origins instanceof DocumentList documents) {
            documents.recordScan(path);
        }
    }

    /** Leaves out elements that cannot pass a probe for words, if the path leads to elements. */
    public GroundedValue narrowed(Probe words) {
        return last().selects(UType.ELEMENT) ? narrowed(words, IndexUsage.NONE) : this;
    }

    private DeferredPath narrowed(Probe probe, IndexUsage path) {
        if (probe.equals(Probe.ANYTHING)) {
            if (origins instanceof DocumentList) {
                recordsScan = false;
                path.recordUse(false);
            }
            return this;
        }
        GroundedValue candidates =
                origins instanceof DocumentList documents ? documents.narrowed(probe, path) : origins;
        List<Stage> probed =
                Values.each(stages, stage -> new Stage(stage.step, Probe.all(List.of(stage.probe, probe)), path));
        return new DeferredPath(candidates, probed, null);
    }

    /** For a path to root elements, returns the path over only the matching documents, which can be counted and skipped unparsed. */
    private @Nullable DeferredPath rootElements() {
        if (!askedForRoots
                && origins instanceof DocumentList documents
                && stages.size() == 1
                && last().isChild()
                && last().testsOnlyName()
                && stages.get(0).probe.equals(Probe.ANYTHING)) {
            DocumentList matching = last().name().isEmpty() ? documents : documents.withRoot(last().name());
            rootElements = matching == null ? null : new DeferredPath(matching, stages, null);
        }
        askedForRoots = true;
        return rootElements;
    }

    @Override
    protected SequenceIterator read() {
        return items != null ? items.iterate() : new Pass();
    }

    @Override
    boolean isRandomAccess() {
        return items != null || rootElements() != null;
    }

    private GroundedValue all() {
        if (items == null) {
            items = Values.sequence(Values.items(this));
        }
        return items;
    }

    private SequenceIterator follow() {
        SequenceIterator nodes = before != null ? before.iterate() : origins.iterate();
        boolean nested = false;
        for (int i = 0; i < stages.size(); i++) {
            Stage stage = stages.get(i);
            if (before == null || i >= before.stages.size()) {
                nodes = MappingIterator.map(nodes, node -> {
                    Watchdog.unwindIfStopped();
                    return TreeIndex.scan(stage.step, (NodeInfo) node, stage.probe, stage.path);
                });
                nodes = nested && !stage.step.selects(UType.ATTRIBUTE) ? new PerDocumentSorter(nodes) : nodes;
            }
            nested |= stage.step.descends();
        }
        return nodes;
    }

    @Override
    public @Nullable Item itemAt(int index) {
        if (items != null || index < 0) {
            return index < 0 ? null : all().itemAt(index);
        }
        if (index == 0) {
            return read().next();
        }
        DeferredPath each = rootElements();
        return each == null ? all().itemAt(index) : Nodes.element(each.origins.itemAt(index));
    }

    @Override
    public int getLength() {
        DeferredPath each = items == null ? rootElements() : null;
        if (each != null) {
            return each.origins.getLength();
        }
        if (length < 0) {
            length = items != null ? items.getLength() : Count.steppingCount(read());
        }
        return length;
    }

    @Override
    public GroundedValue subsequence(int start, int count) {
        DeferredPath each = items == null ? rootElements() : null;
        if (each != null) {
            return new DeferredPath(each.origins.subsequence(start, count), stages, null);
        }
        if (items != null) {
            return items.subsequence(start, count);
        }
        List<Item> page = new ArrayList<>();
        SequenceIterator all = read();
        for (int at = 0; page.size() < count; at++) {
            Item item = all.next();
            if (item == null) {
                break;
            }
            if (at >= start) {
                page.add(item);
            }
        }
        return Values.sequence(page);
    }

    private static long sizeOf(@Nullable TreeInfo info) {
        if (!(info instanceof TinyTree tree)) {
            return info instanceof PagedTree paged ? paged.heapSize() : 0;
        }
        long characters = tree.getCharacterBuffer().length();
        for (int i = 0; i < tree.getNumberOfAttributes(); i++) {
            characters += tree.getAttributeValueArray()[i].length();
        }
        return Character.BYTES * characters
                + (long) SmallTrees.BYTES_PER_NODE * tree.getNumberOfNodes()
                + (long) SmallTrees.BYTES_PER_ATTRIBUTE * tree.getNumberOfAttributes();
    }

    private final class Pass implements SequenceIterator {
        private final SequenceIterator nodes = follow();
        private @Nullable List<Item> kept = new ArrayList<>();
        private @Nullable TreeInfo lastTree;
        private long keptBytes;

        @Override
        public @Nullable Item next() {
            NodeInfo node = nextNode();
            if (node == null) {
                if (recordsScan && origins instanceof DocumentList documents) {
                    documents.recordScan(usage);
                }
                items = kept == null ? items : Values.sequence(kept);
            } else if (kept != null) {
                kept.add(node);
                keptBytes += BYTES_PER_ITEM + (node.getTreeInfo() != lastTree ? sizeOf(lastTree) : 0);
                lastTree = node.getTreeInfo();
                kept = keptBytes > KEPT_BYTES ? null : kept;
            }
            return node;
        }

        private @Nullable NodeInfo nextNode() {
            try {
                return (NodeInfo) nodes.next();
            } catch (Watchdog.Unwind stop) {
                if (usage != IndexUsage.NONE) {
                    Diagnostics.noteStopInPath(usage.origin());
                }
                throw stop;
            }
        }
    }
}
