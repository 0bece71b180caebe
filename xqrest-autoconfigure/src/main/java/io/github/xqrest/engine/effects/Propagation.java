package io.github.xqrest.engine.effects;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Propagates facts from a piece of code to all code that uses it. The keys are those of {@link io.github.xqrest.engine.syntax.Code}. */
public final class Propagation<T> {
    private final Map<String, Set<String>> users = new HashMap<>();
    private final Map<String, Set<T>> facts = new HashMap<>();

    public void addUse(String user, String used) {
        users.computeIfAbsent(used, key -> new HashSet<>()).add(user);
    }

    public void add(String key, Collection<T> own) {
        if (!own.isEmpty()) {
            facts.computeIfAbsent(key, absent -> new LinkedHashSet<>()).addAll(own);
        }
    }

    /** Computes the fixed point. All uses and facts must have been added. */
    public void propagate() {
        Deque<String> grown = new ArrayDeque<>(facts.keySet());
        while (!grown.isEmpty()) {
            String used = grown.pop();
            for (String user : users.getOrDefault(used, Set.of())) {
                if (!user.equals(used)
                        && facts.computeIfAbsent(user, key -> new LinkedHashSet<>())
                                .addAll(of(used))) {
                    grown.push(user);
                }
            }
        }
    }

    public Set<T> of(String key) {
        return facts.getOrDefault(key, Set.of());
    }

    public Stream<T> all() {
        return facts.values().stream().flatMap(Set::stream);
    }
}
