package io.github.xqrest.engine.xml;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * A path of names, such as {@code /cup/ml} or {@code //lot/@year}. It also leads through the keys of JSON.
 *
 * @param steps each a name as {@code {namespace}name}, an {@code @} and such a name, {@code *}, or empty for any number of elements
 */
public record NamePath(List<String> steps) {
    private static final Pattern WRITTEN =
            Pattern.compile("(//|/|^)(@?)(?:Q?\\{([^{}]*+)}|([^/@:\\[\\](){}|\\s]++):)?+([^/@:\\[\\](){}|\\s]++)");

    /** Throws IllegalArgumentException if the path has anything but names, or a prefix is not known. */
    public static NamePath parse(String path, Function<String, @Nullable String> namespaces) {
        List<MatchResult> written = WRITTEN.matcher(path.strip()).results().toList();
        if (written.isEmpty()
                || !String.join("", Values.each(written, MatchResult::group)).equals(path.strip())
                || written.stream()
                        .anyMatch(step -> !step.group(5).equals("*") && !NameChecker.isValidNCName(step.group(5)))) {
            throw new IllegalArgumentException(
                    "The path '" + path + "' is not supported. It can have only names, * and slashes.");
        }
        List<String> steps = new ArrayList<>();
        for (MatchResult step : written) {
            String namespace =
                    step.group(4) == null ? requireNonNullElse(step.group(3), "") : namespaces.apply(step.group(4));
            if (namespace == null || (step.group(5).equals("*") && !step.group().matches("/*\\*"))) {
                throw new IllegalArgumentException("In the path '" + path + "', the step " + step.group()
                        + " has an unknown prefix, or a wildcard that is not supported.");
            }
            steps.addAll(step.group(1).equals("/") ? List.of() : List.of(""));
            steps.add(step.group(5).equals("*") ? "*" : step.group(2) + "{" + namespace + "}" + step.group(5));
        }
        return new NamePath(steps);
    }

    /** Parses a path with the prefixes of an element. */
    public static NamePath parse(String path, NodeInfo element) {
        return parse(path, prefix -> Objects.toString(element.getAllNamespaces().getURIForPrefix(prefix, false), null));
    }

    /** Whether the name of a field of the store is a path. */
    public static boolean isPath(String field) {
        return field.startsWith("/");
    }

    public static NamePath ofField(String field) {
        return parse(field, prefix -> null);
    }

    public String asField() {
        return "/" + String.join("/", steps);
    }

    public boolean leadsTo(NodeInfo node) {
        String last = steps.get(steps.size() - 1);
        return (Nodes.isElement(node) || Nodes.isAttribute(node))
                && (last.equals("*") || last.endsWith(node.getLocalPart()))
                && leadsTo(namesOf(node));
    }

    /** @param names those of a node and its ancestors, from the top, written like the steps */
    private boolean leadsTo(List<String> names) {
        BitSet reached = new BitSet();
        reached.set(0);
        for (String step : steps) {
            BitSet next = new BitSet();
            reached.stream().forEach(at -> {
                if (step.isEmpty()) {
                    next.set(at, names.size() + 1);
                } else if (at < names.size()
                        && (step.equals(names.get(at))
                                || (step.equals("*") && !names.get(at).startsWith("@")))) {
                    next.set(at + 1);
                }
            });
            reached = next;
        }
        return reached.get(names.size());
    }

    /** Returns the elements or JSON values that the path leads to, or the values of the attributes. */
    public List<Item> select(GroundedValue value) {
        record Place(Item item, List<String> names) {}
        List<Item> found = new ArrayList<>();
        Deque<Place> pending =
                new ArrayDeque<>(Values.each(Values.items(value), item -> new Place(item, namesOf(item))));
        while (!pending.isEmpty()) {
            Place place = pending.poll();
            BiConsumer<String, Item> add = (name, item) -> pending.add(new Place(
                    item, Stream.concat(place.names.stream(), Stream.of(name)).toList()));
            if (place.item instanceof ArrayItem array) {
                array.members()
                        .forEach(member ->
                                Values.items(member).forEach(item -> pending.add(new Place(item, place.names))));
                continue;
            }
            if (leadsTo(place.names)) {
                found.add(place.item);
            }
            if (place.item instanceof MapItem) {
                Values.entries(place.item)
                        .forEach((key, entry) -> Values.items(entry).forEach(item -> add.accept("{}" + key, item)));
            } else if (place.item instanceof NodeInfo node
                    && (steps.contains("") || place.names.size() < steps.size())) {
                node.attributes()
                        .forEach(attribute -> add.accept(
                                "@{" + attribute.getNodeName().getURI() + "}"
                                        + attribute.getNodeName().getLocalPart(),
                                Values.string(attribute.getValue())));
                Nodes.elements(node).forEach(child -> add.accept(nameOf(child), child));
            }
        }
        return found;
    }

    private static List<String> namesOf(Item item) {
        Deque<String> names = new ArrayDeque<>();
        for (Item above = item;
                Nodes.isElement(above) || Nodes.isAttribute(above);
                above = ((NodeInfo) above).getParent()) {
            names.addFirst(nameOf((NodeInfo) above));
        }
        return List.copyOf(names);
    }

    private static String nameOf(NodeInfo node) {
        return (Nodes.isAttribute(node) ? "@{" : "{") + node.getURI() + "}" + node.getLocalPart();
    }
}
