package io.github.xqrest.store.documents;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.QueryException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The documents that a transaction has moved, so that updates which are pending can follow them. */
public final class Relocations {
    private final Map<DocumentHome.Stored, Move> byOrigin = new LinkedHashMap<>(0);

    /** @param draft what eXist's statements had made of the document, and has been stored in its place; null if there were none */
    private record Move(DocumentHome.Stored to, @Nullable NodeInfo draft) {}

    public void add(DocumentHome.Stored from, DocumentHome.Stored to, @Nullable NodeInfo draft) {
        byOrigin.put(from, new Move(to, draft));
    }

    public int count() {
        return byOrigin.size();
    }

    /** Forgets all but the first moves. */
    public void truncate(int count) {
        List.copyOf(byOrigin.keySet()).subList(count, count()).forEach(byOrigin::remove);
    }

    /** Where the updated version of a document has to go; null if the move has stored it already. */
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
