package io.github.xqrest.restapi;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.ElementNames;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/**
 * Patches JSON. The paths are evaluated on XML that mirrors MarkLogic's nodes: a property is an element, each member of an array is an element
 * with the array's name, and the array itself is a processing instruction, which only {@code array-node()} finds.
 */
final class JsonPatchTree implements PatchOperation.Tree {
    private static final Pattern NAMED_TEST = Pattern.compile(
            "(?<![\\w-])(array-node|object-node|number-node|boolean-node|null-node|text|node)\\(\\s*+(?:\"([^\"]*+)\"|'([^']*+)')?\\s*+\\)");
    private static final Pattern VALUE_COMPARISON = Pattern.compile("(?<=\\s)(eq|ne|lt|le|gt|ge)(?=\\s|$)");
    private static final Map<String, String> GENERAL =
            Map.of("eq", "=", "ne", "!=", "lt", "<", "le", "<=", "gt", ">", "ge", ">=");

    private final PatchPaths paths;
    private final List<Slot> slots = new ArrayList<>();
    private final Slot root;
    private final NodeInfo mirror;

    /** A value in the document, and what the patch does to it. */
    private static final class Slot {
        /** Null for a member of an array, and for the root. */
        private final @Nullable String key;

        private final GroundedValue value;
        private final List<Slot> children = new ArrayList<>();
        private final Map<String, List<GroundedValue>> inserted = new HashMap<>(0);
        private @Nullable GroundedValue replacement;
        private boolean isDeleted;

        Slot(@Nullable String key, GroundedValue value) {
            this.key = key;
            this.value = value;
        }

        List<GroundedValue> insertedAt(String position) {
            return inserted.getOrDefault(position, List.of());
        }
    }

    JsonPatchTree(GroundedValue document, PatchPaths paths) {
        this.paths = paths;
        this.root = new Slot(null, document);
        TreeBuilder tree = paths.codebase().engine().xml().tree();
        if (document instanceof MapItem) {
            mirrorChildren(root, "", tree);
        } else {
            mirror(root, nameOf(""), tree);
        }
        this.mirror = tree.document();
    }

    private static String nameOf(String key) {
        return NameChecker.isValidNCName(key) && !key.equalsIgnoreCase("xml")
                ? key
                : "_" + ElementNames.encode(key, false);
    }

    private void mirror(Slot slot, String name, TreeBuilder tree) {
        String number = String.valueOf(slots.size());
        slots.add(slot);
        GroundedValue value = slot.value;
        if (value instanceof ArrayItem) {
            mirrorChildren(slot, name, tree.instruction(name, number));
            return;
        }
        String test = value instanceof MapItem
                ? "object-node"
                : value instanceof NumericValue
                        ? "number-node"
                        : value instanceof BooleanValue ? "boolean-node" : value.head() == null ? "null-node" : "text";
        tree.start(name).attribute("slot", number).attribute("test", test);
        mirrorChildren(slot, name, value instanceof AtomicValue plain ? tree.text(plain.getStringValue()) : tree);
        tree.end();
    }

    private void mirrorChildren(Slot parent, String name, TreeBuilder tree) {
        if (parent.value instanceof MapItem map) {
            Values.entries(map).forEach((key, member) -> parent.children.add(new Slot(key, member)));
        } else if (parent.value instanceof ArrayItem array) {
            array.members().forEach(member -> parent.children.add(new Slot(null, member)));
        }
        parent.children.forEach(child -> mirror(child, child.key == null ? name : nameOf(child.key), tree));
    }

    @Override
    public List<NodeInfo> select(String path, PatchOperation operation, @Nullable NodeInfo from) {
        if (from != null && from.getNodeKind() == Type.PROCESSING_INSTRUCTION) {
            throw new IllegalArgumentException("With an array-node as the context, select needs a path from the root.");
        }
        String plain = PatchPaths.outsideLiterals(path, code -> {
            if (code.contains("@")) {
                throw new IllegalArgumentException("JSON has no attributes: " + path);
            }
            // The mirror has no types, and a general comparison converts as needed.
            return VALUE_COMPARISON.matcher(code).replaceAll(operator -> requireNonNull(GENERAL.get(operator.group())));
        });
        // A name at the root looks through the outermost object or array.
        String fromRoot = root.value instanceof MapItem
                ? plain.replaceFirst("^/(object-)?node\\(\\)(/|$)", "/")
                : plain.replaceFirst("^/(?![/*]|$|[\\w-]*node\\(\\))", "/*/");
        String mirrored =
                NAMED_TEST.matcher(fromRoot).replaceAll(test -> Matcher.quoteReplacement(mirrorOf(test, fromRoot)));
        return paths.select(mirrored, Map.of(), requireNonNullElse(from, mirror));
    }

    private static String mirrorOf(MatchResult test, String path) {
        String key = test.group(2) == null ? test.group(3) : test.group(2);
        String name = key == null ? "*" : nameOf(key);
        String arrays = "processing-instruction(" + (key == null ? "" : name) + ")";
        boolean isLast = test.end() == path.length();
        if (test.group(1).equals("array-node") && !isLast) {
            throw new IllegalArgumentException(
                    "array-node() has to end the path. The name alone selects the members of an array.");
        }
        return switch (test.group(1)) {
            case "array-node" -> arrays;
            case "node" -> key != null && isLast ? "(" + arrays + ", " + name + ")[1]" : name;
            default -> name + "[@test = '" + test.group(1) + "']";
        };
    }

    private Slot slotOf(NodeInfo node) {
        return Nodes.isDocument(node)
                ? root
                : slots.get(Integer.parseInt(Nodes.attribute(node, "slot", node.getStringValue())));
    }

    @Override
    public void insert(PatchOperation operation, String position, NodeInfo target) {
        Slot slot = slotOf(target);
        boolean inside = position.equals("last-child");
        if (inside ? !(slot.value instanceof MapItem || slot.value instanceof ArrayItem) : slot == root) {
            throw new IllegalArgumentException(
                    "Nothing can be inserted there. To append to an array, end the path with array-node(\"name\").");
        }
        if ((inside ? slot.value instanceof MapItem : slot.key != null) && !(operation.content() instanceof MapItem)) {
            throw new IllegalArgumentException("To insert properties, the content has to be an object that has them.");
        }
        slot.inserted.computeIfAbsent(position, key -> new ArrayList<>()).add(operation.content());
    }

    @Override
    public void replace(PatchOperation operation, NodeInfo target) {
        Slot slot = slotOf(target);
        // The same content has to do for inserting a property, and so has its name around it.
        Map<String, GroundedValue> named =
                operation.kind().equals("replace-insert") && operation.content() instanceof MapItem map
                        ? Values.entries(map)
                        : Map.of();
        set(
                slot,
                named.size() == 1 && slot.key != null
                        ? named.getOrDefault(slot.key, operation.content())
                        : operation.content());
    }

    @Override
    public void setValue(AtomicValue value, NodeInfo target) {
        Slot slot = slotOf(target);
        if (!(slot.value instanceof AtomicValue)) {
            throw new IllegalArgumentException("A function can be applied only to a string or a number.");
        }
        set(slot, value);
    }

    private static void set(Slot slot, GroundedValue value) {
        if (slot.replacement != null) {
            throw new IllegalArgumentException("The patch replaces one value twice.");
        }
        slot.replacement = value;
    }

    @Override
    public void delete(NodeInfo target) {
        if (slotOf(target) == root) {
            throw new IllegalArgumentException("A patch cannot delete the whole document.");
        }
        slotOf(target).isDeleted = true;
    }

    GroundedValue patched() {
        return patched(root);
    }

    private static GroundedValue patched(Slot slot) {
        if (slot.replacement != null || slot.value instanceof AtomicValue || slot.value.head() == null) {
            return requireNonNullElse(slot.replacement, slot.value);
        }
        // For an object, each of these is a map with some of its properties.
        List<GroundedValue> members = new ArrayList<>();
        for (Slot child : slot.children) {
            members.addAll(child.insertedAt("before"));
            if (!child.isDeleted) {
                members.add(child.key == null ? patched(child) : Values.map(Map.of(child.key, patched(child))));
            }
            members.addAll(child.insertedAt("after"));
        }
        members.addAll(slot.insertedAt("last-child"));
        if (slot.value instanceof ArrayItem) {
            return Values.array(members);
        }
        Map<String, GroundedValue> properties = new LinkedHashMap<>();
        members.forEach(some -> Values.entries(some.head()).forEach((key, value) -> {
            if (properties.put(key, value) != null) {
                throw new IllegalArgumentException("The object has the property " + key + " already.");
            }
        }));
        return Values.map(properties);
    }
}
