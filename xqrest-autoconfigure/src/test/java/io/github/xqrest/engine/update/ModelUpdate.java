package io.github.xqrest.engine.update;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** One update, as XQuery and as a change to a {@link ModelNode}. */
record ModelUpdate(Verb verb, ModelNode target, ModelNode content, String word) {
    /** In the order in which the specification applies them. */
    enum Verb {
        INTO("insert node %2$s into %1$s", "update insert %2$s into %1$s"),
        VALUE("replace value of node %1$s with '%3$s'", null),
        RENAME("rename node %1$s as '%3$s'", "update rename %1$s as '%3$s'"),
        BEFORE("insert node %2$s before %1$s", "update insert %2$s preceding %1$s"),
        AFTER("insert node %2$s after %1$s", "update insert %2$s following %1$s"),
        FIRST("insert node %2$s as first into %1$s", null),
        LAST("insert node %2$s as last into %1$s", null),
        REPLACE("replace node %1$s with %2$s", "update replace %1$s with %2$s"),
        CONTENT("replace value of node %1$s with '%3$s'", "update value %1$s with '%3$s'"),
        DELETE("delete node %1$s", "update delete %1$s");

        private final String standard;
        private final String statement;

        Verb(String standard, String statement) {
            this.standard = standard;
            this.statement = statement;
        }
    }

    static ModelUpdate random(Random random, List<ModelNode> nodes) {
        while (true) {
            Verb verb = Verb.values()[random.nextInt(Verb.values().length)];
            // The first few more often, so that updates meet.
            ModelNode target =
                    nodes.get(random.nextInt(random.nextBoolean() ? nodes.size() : Math.min(5, nodes.size())));
            boolean attribute = target.kind == ModelNode.Kind.ATTRIBUTE;
            boolean fits = switch (verb) {
                case INTO, FIRST, LAST, CONTENT -> target.isElement();
                case VALUE -> !target.isElement();
                case RENAME -> target.isElement() || attribute;
                case BEFORE, AFTER -> target.parent != null && !attribute;
                case REPLACE, DELETE -> target.parent != null;
            };
            if (fits) {
                ModelNode content = attribute || (verb == Verb.INTO && random.nextInt(3) == 0)
                        ? ModelNode.randomAttribute(random)
                        : ModelNode.randomChild(random, 1);
                return new ModelUpdate(verb, target, content, ModelNode.randomName(random));
            }
        }
    }

    String standard(List<ModelNode> nodes) {
        return written(verb.standard, nodes);
    }

    boolean hasStatement() {
        return verb.statement != null && content.kind != ModelNode.Kind.ATTRIBUTE;
    }

    String statement(List<ModelNode> nodes) {
        return written(verb.statement, nodes);
    }

    private String written(String form, List<ModelNode> nodes) {
        return form.formatted("$n[" + (nodes.indexOf(target) + 1) + "]", content.asQuery(), word);
    }

    /** Returns the errors that the list may raise. */
    static Set<String> applyTogether(List<ModelUpdate> updates, List<ModelNode> nodes) {
        Set<String> errors = new HashSet<>();
        Map.of(Verb.RENAME, "XUDY0015", Verb.REPLACE, "XUDY0016", Verb.VALUE, "XUDY0017", Verb.CONTENT, "XUDY0017")
                .forEach((verb, code) -> {
                    List<ModelNode> targets = updates.stream()
                            .filter(update -> update.verb == verb)
                            .map(ModelUpdate::target)
                            .toList();
                    if (Set.copyOf(targets).size() < targets.size()) {
                        errors.add(code);
                    }
                });
        for (Verb verb : Verb.values()) {
            List<ModelUpdate> ofVerb = new ArrayList<>(
                    updates.stream().filter(update -> update.verb == verb).toList());
            if (verb == Verb.AFTER || verb == Verb.FIRST) {
                // Each goes in front of those before it, and they are to end up as written.
                Collections.reverse(ofVerb);
            }
            ofVerb.forEach(ModelUpdate::apply);
        }
        if (nodes.stream()
                .anyMatch(node -> node.attributes.stream()
                                .map(attribute -> attribute.name)
                                .distinct()
                                .count()
                        < node.attributes.size())) {
            errors.add("XUDY0021");
        }
        return errors;
    }

    void apply() {
        switch (verb) {
            case INTO, LAST ->
                target.insert(
                        (content.kind == ModelNode.Kind.ATTRIBUTE ? target.attributes : target.children).size(),
                        content);
            case FIRST -> target.insert(0, content);
            case BEFORE -> insertBeside(0);
            case AFTER -> insertBeside(1);
            case VALUE -> target.value = word;
            case RENAME -> target.name = word;
            case DELETE -> target.detach();
            case REPLACE -> {
                insertBeside(0);
                target.detach();
            }
            case CONTENT -> {
                List.copyOf(target.children).forEach(ModelNode::detach);
                target.insert(0, new ModelNode(ModelNode.Kind.TEXT, "", word));
            }
        }
    }

    private void insertBeside(int offset) {
        if (target.parent != null) {
            target.parent.insert(target.siblings().indexOf(target) + offset, content);
        }
    }
}
