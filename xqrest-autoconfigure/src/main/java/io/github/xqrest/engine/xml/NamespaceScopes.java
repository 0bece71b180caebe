package io.github.xqrest.engine.xml;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import net.sf.saxon.om.NamespaceMap;
import org.jspecify.annotations.Nullable;

/**
 * The namespaces in scope while a document is parsed. For each element, Saxon searches linearly through all the distinct sets of bindings
 * so far. This class counts the cost of that search, and lets it grow only with the size of the document.
 */
final class NamespaceScopes {
    private static final long FREE_STEPS = 30_000_000;
    private static final int STEPS_PER_BYTE = 20;

    /** The cost of each binding in a new set, which also takes memory. */
    private static final int STEPS_PER_BINDING = 8;

    private final NameBudget.Allocator names;
    private final Deque<Hidden> hidden = new ArrayDeque<>(2);
    private final Map<NamespaceMap, Scope> seen = new HashMap<>(0);
    private Scope scope = new Scope(NamespaceMap.emptyMap(), 0);
    private @Nullable NamespaceMap declaring;
    private int depth;
    private int depthOfScope;
    private long stepsLeft;
    private boolean hasDirectives;

    private record Scope(NamespaceMap bindings, int position) {}

    private record Hidden(Scope scope, int depth) {}

    NamespaceScopes(NameBudget.Allocator names, int size) {
        this.names = names;
        this.stepsLeft = names.isTrusted() ? Long.MAX_VALUE : FREE_STEPS + (long) STEPS_PER_BYTE * size;
    }

    int depth() {
        return depth;
    }

    /** Adds a namespace declaration to the element that is entered next. */
    void declare(String prefix, String uri) {
        NamespaceMap bindings = requireNonNullElse(declaring, scope.bindings);
        spend(bindings.size());
        hasDirectives |= Provenance.isRestxqNamespace(uri.strip());
        declaring = uri.isEmpty() ? bindings.remove(prefix) : bindings.put(prefix, names.namespace(uri));
    }

    NamespaceMap enter() {
        depth++;
        if (declaring != null) {
            hidden.push(new Hidden(scope, depthOfScope));
            depthOfScope = depth;
            scope = seen.computeIfAbsent(declaring, set -> {
                spend((long) STEPS_PER_BINDING * set.size());
                return new Scope(set, seen.size());
            });
            declaring = null;
        }
        spend(scope.position);
        return scope.bindings;
    }

    boolean hasDirectives() {
        return hasDirectives;
    }

    void leave() {
        if (depth-- == depthOfScope) {
            Hidden outer = hidden.pop();
            scope = outer.scope;
            depthOfScope = outer.depth;
        }
    }

    private void spend(long steps) {
        stepsLeft -= steps;
        if (stepsLeft < 0) {
            throw QueryException.of("xqrest:limit", "There are too many different namespace declarations.");
        }
    }
}
