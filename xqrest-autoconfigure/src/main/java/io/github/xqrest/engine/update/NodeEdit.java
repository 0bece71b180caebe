package io.github.xqrest.engine.update;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NameOfNode;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.str.StringView;
import net.sf.saxon.str.UnicodeString;
import org.jspecify.annotations.Nullable;

/** The combined effect of a list of updates on one node. */
final class NodeEdit {
    private static final Set<Change.Place> INSIDE =
            EnumSet.of(Change.Place.FIRST, Change.Place.INTO, Change.Place.LAST);

    /** A node or text to put into the tree. */
    record Piece(Item item, Update update) {}

    /** The map is created at the first insertion, because a large list has one edit for each of its updates. */
    private @Nullable Map<Change.Place, Deque<Piece>> inserted;

    private @Nullable List<Piece> replacement;
    private @Nullable List<Piece> children;
    private @Nullable String value;
    private @Nullable Update renaming;
    private boolean deleted;
    private boolean attributesEdited;
    private boolean childrenFinal;

    void add(Update update) {
        Change change = update.change();
        if (change instanceof Change.Insert insert) {
            insert(insert, update);
        } else if (change instanceof Change.Replace replace) {
            refuseSecond(replacement, update, "XUDY0016", "replaced");
            replacement = pieces(replace.content(), update);
        } else if (change instanceof Change.ReplaceValue replace) {
            refuseSecond(value, update, "XUDY0017", "given a new value");
            value = replace.value();
        } else if (change instanceof Change.ReplaceChildren replace) {
            refuseSecond(children, update, "XUDY0017", "given a new value");
            children = pieces(replace.content(), update);
            childrenFinal = !update.sequential();
            if (inserted != null) {
                inserted.keySet().removeAll(INSIDE);
            }
        } else if (change instanceof Change.Rename) {
            refuseSecond(renaming, update, "XUDY0015", "renamed");
            renaming = update;
        } else {
            deleted = true;
            if (update.sequential()) {
                replacement = null;
            }
        }
    }

    private void insert(Change.Insert insert, Update update) {
        Change.Place place = insert.place();
        if (childrenFinal && INSIDE.contains(place)) {
            // The specification replaces the value last, which removes new children with the old.
            return;
        }
        if (inserted == null) {
            inserted = new EnumMap<>(Change.Place.class);
        }
        Deque<Piece> there = inserted.computeIfAbsent(place, key -> new ArrayDeque<>(2));
        List<Piece> pieces = pieces(insert.content(), update);
        if (update.sequential() && place == Change.Place.AFTER) {
            for (int i = pieces.size() - 1; i >= 0; i--) {
                there.addFirst(pieces.get(i));
            }
        } else {
            there.addAll(pieces);
        }
        attributesEdited |= place == Change.Place.ATTRIBUTES;
    }

    private static List<Piece> pieces(List<Item> content, Update update) {
        return content.size() == 1
                ? List.of(new Piece(content.get(0), update))
                : content.stream().map(item -> new Piece(item, update)).toList();
    }

    private static void refuseSecond(@Nullable Object first, Update second, String code, String what) {
        if (first != null && !second.sequential()) {
            throw QueryException.of(
                    "err:" + code, "The node " + Nodes.path(second.target()) + " is " + what + " more than once.");
        }
    }

    Collection<Piece> inserted(Change.Place place) {
        Deque<Piece> pieces = inserted == null ? null : inserted.get(place);
        return pieces == null ? List.of() : pieces;
    }

    /** Returns the node's replacement, or null if the node stays. A node that is both replaced and deleted is replaced. */
    @Nullable
    List<Piece> replacement() {
        return replacement == null && deleted ? List.of() : replacement;
    }

    boolean isReplaced() {
        return replacement != null && !replacement.isEmpty();
    }

    /** Returns the replacement of the node's children, or null if the children stay. */
    @Nullable
    List<Piece> children() {
        return children;
    }

    UnicodeString valueOf(NodeInfo node) {
        return value == null ? node.getUnicodeStringValue() : StringView.of(value);
    }

    NodeName nameOf(NodeInfo node) {
        return renaming == null ? NameOfNode.makeName(node) : ((Change.Rename) renaming.change()).name();
    }

    @Nullable
    Update renaming() {
        return renaming;
    }

    void noteEditedAttribute() {
        attributesEdited = true;
    }

    boolean editsAttributes() {
        return attributesEdited;
    }
}
