package io.github.xqrest.restapi;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import java.util.List;
import java.util.Map;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;

/**
 * One operation of a patch, in either form.
 *
 * @param kind {@code insert}, {@code replace}, {@code replace-insert} or {@code delete}
 * @param settings such as {@code select} and {@code position}
 * @param prefixes those that the paths may use
 * @param content the element of the operation in XML, and the value of {@code content} in JSON
 */
record PatchOperation(String kind, Map<String, String> settings, Map<String, String> prefixes, GroundedValue content) {
    private static final Map<String, String> BUILT_IN = Map.of(
            "add", "xs:decimal($old) + xs:decimal($given[1])",
            "subtract", "xs:decimal($old) - xs:decimal($given[1])",
            "multiply", "xs:decimal($old) * xs:decimal($given[1])",
            "divide", "xs:decimal($old) div xs:decimal($given[1])",
            "concat-before", "$given[1] || $old",
            "concat-after", "$old || $given[1]",
            "concat-between", "$given[1] || $old || $given[2]",
            "substring-before", "substring-before($old, $given[1])",
            "substring-after", "substring-after($old, $given[1])",
            "replace-regex", "replace($old, $given[1], $given[2], string($given[3]))");

    /** The tree that operations change. The changes are made together, so every path sees the tree as it was. */
    interface Tree {
        /** @param from null for the whole document */
        List<NodeInfo> select(String path, PatchOperation operation, @Nullable NodeInfo from);

        void insert(PatchOperation operation, String position, NodeInfo target);

        void replace(PatchOperation operation, NodeInfo target);

        void setValue(AtomicValue value, NodeInfo target);

        void delete(NodeInfo target);
    }

    PatchOperation {
        if (!kind.matches("insert|replace|replace-insert|delete")) {
            throw new IllegalArgumentException(
                    "A patch cannot have " + kind + ". It takes insert, replace, replace-insert and delete.");
        }
        for (String name : settings.keySet()) {
            if (!name.matches("select|context|position|cardinality")
                    && !(name.equals("apply") && kind.equals("replace"))) {
                throw new IllegalArgumentException("The operation " + kind + " cannot have " + name + ".");
            }
        }
    }

    /** Returns the path that tells where the operation works. */
    String place() {
        return required(kind.endsWith("insert") ? "context" : "select");
    }

    private String required(String name) {
        String value = settings.get(name);
        if (value == null) {
            throw new IllegalArgumentException("The operation " + kind + " needs '" + name + "'.");
        }
        return value.strip();
    }

    void applyTo(Tree tree, PatchPaths paths) {
        List<NodeInfo> places = tree.select(place(), this, null);
        switch (kind) {
            case "insert" -> counted(places).forEach(target -> tree.insert(this, position(), target));
            case "delete" -> counted(places).forEach(tree::delete);
            case "replace" ->
                counted(places).forEach(target -> {
                    if (settings.containsKey("apply")) {
                        tree.setValue(computed(target.getStringValue(), paths), target);
                    } else {
                        tree.replace(this, target);
                    }
                });
            default -> {
                String select = required("select");
                if (select.startsWith("/")) {
                    replaceOrInsert(tree.select(select, this, null), places, tree);
                } else {
                    counted(places)
                            .forEach(place -> replaceOrInsert(tree.select(select, this, place), List.of(place), tree));
                }
            }
        }
    }

    private void replaceOrInsert(List<NodeInfo> existing, List<NodeInfo> places, Tree tree) {
        if (existing.isEmpty()) {
            counted(places).forEach(place -> tree.insert(this, position(), place));
        } else {
            counted(existing).forEach(target -> tree.replace(this, target));
        }
    }

    private String position() {
        String position = settings.getOrDefault("position", "last-child");
        if (!position.matches("before|after|last-child")) {
            throw new IllegalArgumentException("The position is before, after or last-child, not " + position + ".");
        }
        return position;
    }

    private List<NodeInfo> counted(List<NodeInfo> nodes) {
        String cardinality = settings.getOrDefault("cardinality", "*");
        boolean holds = switch (cardinality) {
            case "*" -> true;
            case "+" -> !nodes.isEmpty();
            case "?" -> nodes.size() < 2;
            case "." -> nodes.size() == 1;
            default -> throw new IllegalArgumentException("The cardinality is '.', '?', '*' or '+'.");
        };
        if (!holds) {
            throw new IllegalArgumentException("At " + place() + " there are " + nodes.size()
                    + " matches, and the cardinality is '" + cardinality + "'.");
        }
        return nodes;
    }

    private AtomicValue computed(String old, PatchPaths paths) {
        String function = required("apply");
        String expression = function.startsWith("ml.") ? BUILT_IN.get(function.substring(3)) : null;
        if (expression == null) {
            throw new IllegalArgumentException(
                    "A patch can apply only MarkLogic's built-in functions, and not " + function + ".");
        }
        GroundedValue result = paths.evaluate(
                "declare variable $old external; declare variable $given external;" + expression,
                Map.of("old", Values.string(old), "given", Values.strings(arguments())),
                null);
        if (!(result.head() instanceof AtomicValue value)) {
            throw new IllegalArgumentException(function + " needs an argument.");
        }
        return value;
    }

    private List<String> arguments() {
        if (content instanceof NodeInfo element) {
            List<NodeInfo> values = Nodes.elements(element, "value");
            return values.isEmpty() ? List.of(element.getStringValue()) : Values.each(values, NodeInfo::getStringValue);
        }
        return Values.each(
                content instanceof ArrayItem several ? several.members() : List.of(content),
                given -> Values.joined(
                        given instanceof MapItem map
                                ? Values.entries(map).getOrDefault("$value", Values.EMPTY)
                                : given));
    }
}
