package io.github.xqrest.engine.xml;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import javax.xml.stream.XMLStreamReader;
import net.sf.saxon.om.NamespaceMap;

/**
 * The namespaces in scope while a document is parsed. Saxon finds those of each element by a linear search among all
 * the different sets so far, so their cost is counted, and may grow only with the size of the document.
 */
final class NamespaceScopes {
    private static final long FREE_STEPS = 30_000_000;
    private static final int STEPS_PER_BYTE = 20;

    /** For each binding of a new set, which takes memory too. */
    private static final int STEPS_PER_BINDING = 8;

    private final NameBudget.Share names;
    private final Deque<Scope> outer = new ArrayDeque<>();
    private final Map<NamespaceMap, Scope> seen = new HashMap<>(0);
    private Scope scope = new Scope(NamespaceMap.emptyMap(), 0);
    private long stepsLeft;
    private boolean hasDirectives;

    private record Scope(NamespaceMap bindings, int position) {}

    NamespaceScopes(NameBudget.Share names, int size) {
        this.names = names;
        this.stepsLeft = names.isTrusted() ? Long.MAX_VALUE : FREE_STEPS + (long) STEPS_PER_BYTE * size;
    }

    int depth() {
        return outer.size();
    }

    NamespaceMap enter(XMLStreamReader element) {
        outer.push(scope);
        int declared = element.getNamespaceCount();
        if (declared > 0) {
            NamespaceMap bindings = scope.bindings;
            for (int i = 0; i < declared; i++) {
                String prefix = requireNonNullElse(element.getNamespacePrefix(i), "");
                String uri = requireNonNullElse(element.getNamespaceURI(i), "");
                spend(bindings.size());
                hasDirectives |= Provenance.isOfDirectives(uri.strip());
                bindings = uri.isEmpty() ? bindings.remove(prefix) : bindings.put(prefix, names.namespace(uri));
            }
            scope = seen.computeIfAbsent(bindings, set -> {
                spend((long) STEPS_PER_BINDING * set.size());
                return new Scope(set, seen.size());
            });
        }
        spend(scope.position);
        return scope.bindings;
    }

    boolean hasDirectives() {
        return hasDirectives;
    }

    void leave() {
        scope = outer.pop();
    }

    private void spend(long steps) {
        stepsLeft -= steps;
        if (stepsLeft < 0) {
            throw QueryException.of("xqrest:limit", "There are too many different namespace declarations.");
        }
    }
}
