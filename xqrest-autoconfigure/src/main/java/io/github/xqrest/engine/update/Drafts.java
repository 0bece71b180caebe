package io.github.xqrest.engine.update;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.sf.saxon.ma.trie.ImmutableHashTrieMap;
import net.sf.saxon.ma.trie.ImmutableMap;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * The uncommitted versions of the documents that eXist's statements have changed, which {@code doc} and {@code collection} show. Nothing is
 * stored before the call ends. Drafts are immutable, so {@code try} can roll back to earlier drafts.
 *
 * @param covered the position in the pending list up to which the drafts include the statements
 */
record Drafts(ImmutableMap<DocumentHome, NodeInfo> byHome, int covered) {
    static final Drafts NONE = new Drafts(ImmutableHashTrieMap.empty(), 0);

    /** Tells whether an update is visible before the call ends. */
    static boolean shows(Update update) {
        return update.sequential() && DocumentHome.of(update.target()) != null;
    }

    Drafts upToEndOf(List<Update> pending, Xml xml) {
        List<Update> statements = pending.subList(covered, pending.size()).stream()
                .filter(Drafts::shows)
                .toList();
        ImmutableMap<DocumentHome, NodeInfo> drafts = byHome;
        for (Map.Entry<NodeInfo, TreeEdits> tree :
                TreeEdits.byRoot(retargeted(statements)).entrySet()) {
            NodeInfo former = tree.getKey();
            DocumentHome home = requireNonNull(DocumentHome.of(former));
            NodeMapping mapping = new NodeMapping(NodeMapping.leadingTo(former));
            NodeInfo draft = home.adopt(new TreeRewriter(xml, tree.getValue(), former).rewriteInPlace(mapping));
            mapping.leadTo(draft);
            Nodes.rankLike(draft, former);
            drafts = drafts.put(home, draft);
        }
        return new Drafts(drafts, pending.size());
    }

    /** Returns the updates that the drafts do not include yet, retargeted to the nodes of the drafts. */
    List<Update> remaining(List<Update> pending) {
        return retargeted(IntStream.range(0, pending.size())
                .filter(i -> i >= covered || !shows(pending.get(i)))
                .mapToObj(pending::get)
                .toList());
    }

    private List<Update> retargeted(List<Update> updates) {
        List<Update> current = new ArrayList<>(updates.size());
        for (Update update : updates) {
            NodeInfo target = latest(update.target());
            if (target != null) {
                current.add(update.at(target));
            }
        }
        return current;
    }

    /** Returns the node's counterpart in the latest draft, or null if a statement has removed the node. */
    @Nullable
    NodeInfo latest(NodeInfo node) {
        DocumentHome home = DocumentHome.of(node);
        NodeInfo draft = home == null ? null : byHome.get(home);
        return draft == null ? node : NodeMapping.follow(node, draft);
    }

    List<NodeInfo> documents() {
        return Values.each(byHome, entry -> entry.value);
    }
}
