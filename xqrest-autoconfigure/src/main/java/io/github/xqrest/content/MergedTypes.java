package io.github.xqrest.content;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.NodeInfo;

/** Implements BaseX's JSON option {@code merge}: if all members of a name have the same type, the root lists the name under that type. */
final class MergedTypes {
    private final Map<String, Set<String>> typesByName = new LinkedHashMap<>();

    private MergedTypes() {}

    static NodeInfo of(NodeInfo document, Xml xml) {
        MergedTypes types = new MergedTypes();
        NodeInfo root = requireNonNull(Nodes.element(document));
        types.collect(root);
        TreeBuilder tree = xml.tree().start("json");
        for (String type : List.of("object", "array", "string", "number", "boolean", "null")) {
            String names = types.typesByName.keySet().stream()
                    .filter(name -> Set.of(type).equals(types.typesByName.get(name)))
                    .collect(joining(" "));
            tree.attribute(type + "s", names.isEmpty() ? null : names);
        }
        return types.write(root, tree).end().document();
    }

    private static String nameOf(NodeInfo member) {
        return Nodes.attribute(member, "name", member.getLocalPart());
    }

    private void collect(NodeInfo member) {
        // A list of names has blanks between them.
        if (nameOf(member).matches("\\S+")) {
            typesByName
                    .computeIfAbsent(nameOf(member), name -> new HashSet<>())
                    .add(Nodes.attribute(member, "type", ""));
        }
        for (NodeInfo child : Nodes.elements(member)) {
            collect(child);
        }
    }

    private TreeBuilder write(NodeInfo member, TreeBuilder tree) {
        tree.attribute("name", Nodes.attribute(member, "name"));
        boolean merged = typesByName.getOrDefault(nameOf(member), Set.of()).size() == 1;
        tree.attribute("type", merged ? null : Nodes.attribute(member, "type"));
        for (NodeInfo child : member.children()) {
            if (Nodes.isElement(child)) {
                write(child, tree.start(child.getLocalPart())).end();
            } else {
                tree.copy(child);
            }
        }
        return tree;
    }
}
