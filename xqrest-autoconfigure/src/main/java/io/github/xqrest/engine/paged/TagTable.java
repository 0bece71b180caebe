package io.github.xqrest.engine.paged;

import io.github.xqrest.engine.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeName;
import org.jspecify.annotations.Nullable;

/** Numbers the distinct {@linkplain Vocabulary.Tag tags} of a tree while it is built. */
final class TagTable {

    private static final int RECENT = 256;

    private final Map<Vocabulary.Tag, Integer> tags = new LinkedHashMap<>();
    private final Map<NamespaceMap, Integer> scopes = new LinkedHashMap<>();

    /** A cache before the maps, which would hash a tag for each node. */
    private final @Nullable Recent[] recent = new Recent[RECENT];

    private record Recent(
            String prefix,
            NamespaceUri namespace,
            String local,
            @Nullable NamespaceMap scope,
            boolean marked,
            int number) {}

    /** @param scope null unless the node is an element */
    int numberOf(NodeName name, @Nullable NamespaceMap scope, boolean marked) {
        String prefix = name.getPrefix();
        NamespaceUri namespace = name.getNamespaceUri();
        String local = name.getLocalPart();
        int slot = (local.hashCode() + (scope == null ? 1 : 0)) & (RECENT - 1);
        Recent last = recent[slot];
        if (last == null
                || !last.local.equals(local)
                || !last.namespace.equals(namespace)
                || !last.prefix.equals(prefix)
                || !Objects.equals(last.scope, scope)
                || last.marked != marked) {
            int index = scope == null ? -1 : scopes.computeIfAbsent(scope, key -> scopes.size());
            int number = tags.computeIfAbsent(
                    new Vocabulary.Tag(prefix, namespace.toString(), local, index, marked), key -> tags.size());
            last = new Recent(prefix, namespace, local, scope, marked, number);
            recent[slot] = last;
        }
        return last.number;
    }

    List<Vocabulary.Tag> tags() {
        return List.copyOf(tags.keySet());
    }

    List<List<String>> scopes() {
        return Values.each(
                scopes.keySet(),
                scope -> Stream.of(scope.getNamespaceBindings())
                        .flatMap(binding -> Stream.of(
                                binding.getPrefix(), binding.getNamespaceUri().toString()))
                        .toList());
    }
}
