package io.github.xqrest.engine.xml;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Nodes;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.AbstractList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.function.Function;
import net.sf.saxon.om.GenericTreeInfo;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.TreeInfo;
import net.sf.saxon.tree.util.DocumentNumberAllocator;

/**
 * A list of elements that are built when they are asked for, so that its memory does not grow with its length. An element that
 * is still in use is given out again, and one that is built anew has the document number that it had before. So identity and order hold.
 */
public final class LazyElements<T> extends AbstractList<NodeInfo> implements RandomAccess {
    private final List<T> parts;
    private final Function<T, NodeInfo> build;
    private final long firstNumber;
    private final Map<Integer, Built> built = new HashMap<>();
    private final ReferenceQueue<TreeInfo> collected = new ReferenceQueue<>();

    private static final class Built extends WeakReference<TreeInfo> {
        private final int index;

        Built(TreeInfo tree, int index, ReferenceQueue<TreeInfo> queue) {
            super(tree, queue);
            this.index = index;
        }
    }

    /** @param build makes the root element of a new document */
    public LazyElements(Xml xml, List<T> parts, Function<T, NodeInfo> build) {
        this.parts = parts;
        this.build = build;
        DocumentNumberAllocator numbers = xml.configuration().getDocumentNumberAllocator();
        synchronized (numbers) {
            firstNumber = numbers.allocateDocumentNumber();
            for (int i = 1; i < parts.size(); i++) {
                numbers.allocateDocumentNumber();
            }
        }
    }

    @Override
    public synchronized NodeInfo get(int index) {
        for (Object gone = collected.poll(); gone != null; gone = collected.poll()) {
            built.remove(((Built) gone).index, gone);
        }
        Built known = built.get(index);
        TreeInfo tree = known == null ? null : known.get();
        if (tree != null) {
            return requireNonNull(Nodes.element(tree.getRootNode()));
        }
        NodeInfo element = build.apply(parts.get(index));
        ((GenericTreeInfo) element.getTreeInfo()).setDocumentNumber(firstNumber + index);
        built.put(index, new Built(element.getTreeInfo(), index, collected));
        return element;
    }

    @Override
    public int size() {
        return parts.size();
    }
}
