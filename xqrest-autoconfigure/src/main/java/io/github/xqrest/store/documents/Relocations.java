package io.github.xqrest.store.documents;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.QueryException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The documents that a transaction has moved, so that pending updates can follow them. */
public final class Relocations {
    private final Map<DocumentHome.Stored, Move> byOrigin = new LinkedHashMap<>(0);
    private final Set<DocumentHome.Stored> destinations = new HashSet<>(0);

    /** @param draft the document as eXist's update statements had changed it, which the move has stored; null if there were none */
    private record Move(DocumentHome.Stored to, @Nullable NodeInfo draft) {}

    public void add(DocumentHome.Stored from, DocumentHome.Stored to, @Nullable NodeInfo draft) {
        byOrigin.put(from, new Move(to, draft));
        destinations.add(to);
    }

    /** Whether a recorded move has ended at a document. */
    public boolean leadTo(DocumentHome.Stored home) {
        return destinations.contains(home);
    }

    public int count() {
        return byOrigin.size();
    }

    /** Forgets all but the first moves. */
    public void truncate(int count) {
        List.copyOf(byOrigin.keySet()).subList(count, count()).forEach(byOrigin::remove);
    }

    /** Returns where to store the updated version of a document, or null if the move has stored that version already. */
    public DocumentHome.@Nullable Stored destination(DocumentHome.Stored read, @Nullable NodeInfo updated) {
        DocumentHome.Stored home = read;
        for (Move move = byOrigin.get(home); move != null; move = byOrigin.get(home)) {
            if (move.draft != null && move.draft.equals(updated)) {
                return null;
            }
            if (move.draft != null && !home.equals(read)) {
                throw QueryException.of(
                        "xqrest:stale",
                        "An update has its target in " + read.uri() + ", which has since been changed as " + home.uri()
                                + ".");
            }
            home = move.to;
        }
        return home;
    }
}
