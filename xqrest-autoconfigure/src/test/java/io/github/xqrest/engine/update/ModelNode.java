package io.github.xqrest.engine.update;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** A node of a tree that is changed in place. */
final class ModelNode {
    enum Kind {
        ELEMENT,
        ATTRIBUTE,
        TEXT,
        COMMENT
    }

    final Kind kind;
    final List<ModelNode> attributes = new ArrayList<>();
    final List<ModelNode> children = new ArrayList<>();
    String name;
    String value;
    ModelNode parent;

    ModelNode(Kind kind, String name, String value) {
        this.kind = kind;
        this.name = name;
        this.value = value;
    }

    static String randomName(Random random) {
        return String.valueOf((char) ('a' + random.nextInt(6)));
    }

    static ModelNode randomAttribute(Random random) {
        return new ModelNode(Kind.ATTRIBUTE, randomName(random), "v" + random.nextInt(100));
    }

    static ModelNode randomChild(Random random, int depth) {
        int choice = random.nextInt(5);
        return choice > 1
                ? randomElement(random, depth)
                : new ModelNode(choice == 0 ? Kind.TEXT : Kind.COMMENT, "", "t" + random.nextInt(100));
    }

    static ModelNode randomElement(Random random, int depth) {
        ModelNode element = new ModelNode(Kind.ELEMENT, randomName(random), "");
        for (int i = random.nextInt(3); i > 0; i--) {
            ModelNode attribute = randomAttribute(random);
            if (element.attributes.stream().noneMatch(other -> other.name.equals(attribute.name))) {
                element.insert(element.attributes.size(), attribute);
            }
        }
        // Now and then many, because Saxon lays out long rows of siblings differently.
        for (int i = depth == 0 ? 0 : random.nextInt(depth == 2 && random.nextInt(4) == 0 ? 25 : 4); i > 0; i--) {
            ModelNode child = randomChild(random, depth - 1);
            int end = element.children.size();
            if (child.kind != Kind.TEXT || end == 0 || element.children.get(end - 1).kind != Kind.TEXT) {
                element.insert(end, child);
            }
        }
        return element;
    }

    void insert(int position, ModelNode node) {
        node.parent = this;
        node.siblings().add(position, node);
    }

    List<ModelNode> siblings() {
        return kind == Kind.ATTRIBUTE ? parent.attributes : parent.children;
    }

    void detach() {
        if (parent != null) {
            siblings().remove(this);
            parent = null;
        }
    }

    boolean isElement() {
        return kind == Kind.ELEMENT;
    }

    boolean isWithin(ModelNode root) {
        return this == root || (parent != null && parent.isWithin(root));
    }

    /** In document order. */
    List<ModelNode> withDescendants() {
        List<ModelNode> nodes = new ArrayList<>(List.of(this));
        nodes.addAll(attributes);
        children.forEach(child -> nodes.addAll(child.withDescendants()));
        return nodes;
    }

    /** Neighbouring text counts as one node. */
    int descendantCount() {
        int count = 0;
        for (int i = 0; i < children.size(); i++) {
            boolean merges = i > 0 && children.get(i).kind == Kind.TEXT && children.get(i - 1).kind == Kind.TEXT;
            count += merges ? 0 : 1 + children.get(i).descendantCount();
        }
        return count;
    }

    String asQuery() {
        return switch (kind) {
            case ATTRIBUTE -> "attribute " + name + " { '" + value + "' }";
            case TEXT -> "text { '" + value + "' }";
            default -> toString();
        };
    }

    @Override
    public String toString() {
        return switch (kind) {
            case ATTRIBUTE -> " " + name + "=\"" + value + "\"";
            case TEXT -> value;
            case COMMENT -> "<!--" + value + "-->";
            case ELEMENT ->
                "<" + name + joined(attributes)
                        + (children.isEmpty() ? "/>" : ">" + joined(children) + "</" + name + ">");
        };
    }

    private static String joined(List<ModelNode> nodes) {
        return nodes.stream().map(ModelNode::toString).collect(joining());
    }
}
