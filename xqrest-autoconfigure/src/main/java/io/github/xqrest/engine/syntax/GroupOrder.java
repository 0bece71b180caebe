package io.github.xqrest.engine.syntax;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Namespaces;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import net.sf.saxon.trans.XPathException;

/** Keeps the groups of a {@code group by} in the order of their first members, by a {@code count} before it and an {@code order by} after. */
final class GroupOrder {
    private final InsertingParser parser;

    /** The variable of each {@code group by} that is being read, by the depth of its FLWOR expression. */
    private final Map<Integer, String> open = new HashMap<>(0);

    private final Deque<String> announced = new ArrayDeque<>(1);
    private int count;

    GroupOrder(InsertingParser parser) {
        this.parser = parser;
    }

    void reset() {
        open.clear();
        announced.clear();
    }

    void afterToken() throws XPathException {
        if (parser.isKeywordPair("group", "by") && parser.has(Profile.Switch.GROUPS_IN_INPUT_ORDER)) {
            announced.push("$Q{" + Namespaces.INTERNAL + "}position" + count++);
            parser.insert("count " + announced.element());
        }
    }

    void afterGroupKeywords() {
        if (!announced.isEmpty()) {
            open.put(parser.depth(), announced.pop());
        }
    }

    /** Called before any clause that the order matters to, and before {@code return}. */
    void beforeClause() throws XPathException {
        String position = open.isEmpty() ? null : open.remove(parser.depth());
        if (position != null) {
            parser.insert("stable order by (" + position + "[1])");
        }
    }
}
