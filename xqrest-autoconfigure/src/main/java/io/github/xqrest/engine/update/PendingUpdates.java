package io.github.xqrest.engine.update;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * The pending update list of one unit of work. {@link Updater} fills it while a function runs, and the list is applied when the function
 * returns. Until then, only eXist's statements are visible, as {@link Drafts}.
 */
public final class PendingUpdates {
    private final Xml xml;
    private final DocumentWriter writer;
    private final List<Update> updates = new ArrayList<>(0);
    private final List<Put> puts = new ArrayList<>(0);
    private final List<DocumentHome> removals = new ArrayList<>(0);
    private final List<Deferred> deferred = new ArrayList<>(0);
    private final List<Item> output = new ArrayList<>(0);
    private @Nullable Modification modification;
    private Drafts drafts = Drafts.NONE;
    private boolean wantsToWrite;

    private record Put(NodeInfo node, String uri, Consumer<NodeInfo> store) {}

    private record Deferred(int rank, Runnable change) {}

    /** A running {@code modify} clause, which owns the updates from position {@code start} on. */
    record Modification(
            List<NodeInfo> copies, int start, @Nullable Modification outer) {}

    /** A savepoint in the list. */
    public final class Mark {
        private final int updateCount = updates.size();
        private final int putCount = puts.size();
        private final int removalCount = removals.size();
        private final int deferredCount = deferred.size();
        private final int outputCount = output.size();
        private final @Nullable Modification running = modification;
        private final Drafts drafted = drafts;

        boolean hasLaterEntries() {
            return updates.size() > updateCount
                    || puts.size() > putCount
                    || removals.size() > removalCount
                    || deferred.size() > deferredCount
                    || output.size() > outputCount;
        }

        public void rollBack() {
            truncate(updates, updateCount);
            truncate(puts, putCount);
            truncate(removals, removalCount);
            truncate(deferred, deferredCount);
            truncate(output, outputCount);
            modification = running;
            drafts = drafted;
        }
    }

    public PendingUpdates(Xml xml, DocumentWriter writer) {
        this.xml = xml;
        this.writer = writer;
    }

    public Mark mark() {
        return new Mark();
    }

    void add(Update update) {
        if (modification != null
                && !modification.copies.contains(update.target().getRoot())) {
            throw notACopy(update.target());
        }
        wantsToWrite |= DocumentHome.of(update.target()) != null;
        updates.add(update);
    }

    private static QueryException notACopy(NodeInfo target) {
        return QueryException.of(
                "err:XUDY0014",
                "A modify clause may change only its copies, and " + Nodes.path(target) + " is not part of one.");
    }

    /** Deletes the whole document that the node is part of, if it has a home. */
    void remove(NodeInfo document) {
        if (modification != null) {
            throw notACopy(document);
        }
        DocumentHome home = DocumentHome.of(document);
        if (home != null) {
            wantsToWrite = true;
            removals.add(home);
        }
    }

    /** Schedules the node to be stored after the other updates, with their changes. */
    public void put(NodeInfo node, String uri, Consumer<NodeInfo> store) {
        if (modification != null) {
            throw QueryException.of(
                    "err:XUDY0037", "A modify clause may change only its copies, so it cannot call put().");
        }
        wantsToWrite = true;
        puts.add(new Put(node, uri, store));
    }

    /** Schedules a change to the store for after all updates of nodes. Changes run by their rank, and then in the order of the calls. */
    public void defer(int rank, Runnable change) {
        if (modification != null) {
            throw QueryException.of("err:XUDY0014", "A modify clause may change only its copies, and no database.");
        }
        wantsToWrite = true;
        deferred.add(new Deferred(rank, change));
    }

    /** Returns a node as the statements so far have left it. One that they have removed stays as it was. */
    public NodeInfo asUpdated(NodeInfo node) {
        try {
            return DocumentHome.of(node) != null && hasDrafts() ? requireNonNullElse(drafts.latest(node), node) : node;
        } catch (QueryException failure) {
            if (failure.code().getLocalPart().equals("stale")) {
                return node;
            }
            throw failure;
        }
    }

    /** Adds to the result of the function that is running, as {@code update:output} does. */
    public void output(GroundedValue items) {
        output.addAll(Values.items(items));
    }

    /** Returns a function's result followed by its output, and clears the output. */
    public GroundedValue withOutput(GroundedValue result) {
        // Reads a sequence of stored documents now, while its transaction is certain to be open.
        GroundedValue whole =
                result instanceof Item && output.isEmpty() ? result : Values.concat(result, Values.sequence(output));
        output.clear();
        return whole;
    }

    boolean isModifying() {
        return modification != null;
    }

    Modification beginModify(List<NodeInfo> copies) {
        modification = new Modification(copies, updates.size(), modification);
        return modification;
    }

    /** Returns the copies with the clause's updates applied. */
    List<NodeInfo> endModify(Modification ended) {
        Map<NodeInfo, TreeEdits> edits = TreeEdits.byRoot(updates.subList(ended.start, updates.size()));
        truncate(updates, ended.start);
        modification = ended.outer;
        drafts = new Drafts(drafts.byHome(), Math.min(drafts.covered(), ended.start));
        return ended.copies.stream().map(copy -> rewritten(copy, edits)).toList();
    }

    /** Brings the drafts up to date, and tells whether eXist's statements have changed any document. */
    public boolean hasDrafts() {
        if (drafts.covered() < updates.size()) {
            drafts = drafts.upToEndOf(updates, xml);
        }
        return drafts.byHome().iterator().hasNext();
    }

    /** Returns null if no statement has changed this version of the document. */
    public @Nullable NodeInfo draftOf(DocumentHome home) {
        return hasDrafts() ? drafts.byHome().get(home) : null;
    }

    public List<NodeInfo> drafts() {
        return drafts.documents();
    }

    /** Replaces each document that has a draft by its draft. */
    public GroundedValue showingDrafts(GroundedValue documents) {
        return Values.sequence(Values.items(documents).stream()
                .map(item -> item instanceof NodeInfo document ? requireNonNull(drafts.latest(document)) : item)
                .toList());
    }

    /** Applies and empties the list. All trees are rebuilt before the first is written. */
    public void apply() {
        if (updates.isEmpty() && puts.isEmpty() && removals.isEmpty() && deferred.isEmpty()) {
            return;
        }
        Map<NodeInfo, TreeEdits> edits = TreeEdits.byRoot(drafts.remaining(updates));
        Set<NodeInfo> roots = new LinkedHashSet<>(drafts.documents());
        roots.addAll(edits.keySet());
        Set<DocumentHome> removed = new LinkedHashSet<>(removals);
        List<Map.Entry<DocumentHome, NodeInfo>> changed = new ArrayList<>();
        for (NodeInfo root : roots) {

            DocumentHome home = DocumentHome.of(root);
            if (home != null && !removed.contains(home)) {
                changed.add(Map.entry(home, rewritten(root, edits)));
            }
        }
        Map<String, Runnable> stores = new TreeMap<>();
        for (Put put : puts) {
            NodeInfo node = rewritten(requireNonNullElse(drafts.latest(put.node), put.node), edits);
            if (stores.put(put.uri, () -> put.store.accept(node)) != null) {
                throw QueryException.of("err:XUDY0031", "put() is called more than once for " + put.uri + ".");
            }
        }
        // Writing in the order of URIs makes deadlocks rarer. Lock upgrades can still cause one.
        changed.sort(Comparator.comparing(document -> document.getKey().uri()));
        changed.forEach(document -> writer.replace(document.getKey(), document.getValue()));
        removed.forEach(home -> writer.replace(home, null));
        stores.values().forEach(Runnable::run);
        deferred.stream().sorted(Comparator.comparingInt(Deferred::rank)).forEach(later -> later.change.run());
        clearList();
    }

    private NodeInfo rewritten(NodeInfo node, Map<NodeInfo, TreeEdits> edits) {
        TreeEdits own = edits.get(node.getRoot());
        return own == null ? node : new TreeRewriter(xml, own, node).rewrite();
    }

    /** Tells whether a change to a document has been requested, even if the change was discarded later. */
    public boolean wantsToWrite() {
        return wantsToWrite;
    }

    public void reset() {
        clearList();
        output.clear();
        wantsToWrite = false;
    }

    private void clearList() {
        updates.clear();
        puts.clear();
        removals.clear();
        deferred.clear();
        modification = null;
        drafts = Drafts.NONE;
    }

    private static void truncate(List<?> list, int size) {
        list.subList(Math.min(size, list.size()), list.size()).clear();
    }
}
