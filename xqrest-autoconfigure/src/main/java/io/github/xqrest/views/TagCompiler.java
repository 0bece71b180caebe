package io.github.xqrest.views;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.syntax.ModuleSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Checks the tags of all views at load, and compiles their expressions. */
final class TagCompiler {
    private static final Set<String> EXPRESSION_TAGS = Set.of("echo", "if", "this");
    private static final Set<String> EXPRESSION_ATTRIBUTES = Set.of("in", "source", "params");
    private static final Set<String> PLAIN_TAGS = Set.of(
            "view",
            "title",
            "include-metas",
            "include-http-metas",
            "controller-script",
            "controller-stylesheet",
            "javascript-include",
            "stylesheet-include");

    /** Maps each tag that takes attributes to its required attributes. A tag must have one name from each inner list. */
    private static final Map<String, List<List<String>>> REQUIRED = Map.of(
            "template", List.of(List.of("name")),
            "for", List.of(List.of("in")),
            "slot", List.of(),
            "has_slot", List.of(List.of("slot", "name")),
            "role", List.of(List.of("roles", "name")),
            "xsl", List.of(List.of("xsl")),
            "to-json", List.of(),
            "controller-list", List.of());

    private static final Pattern LOOP_VARIABLE = Pattern.compile("var\\s*=\\s*[\"']\\$?([\\w.-]+)");
    private static final String PROLOG = Stream.of("request", "response", "config", "tag")
            .map(prefix -> "declare namespace " + prefix + " = 'http://xquerrail.com/" + prefix + "'; ")
            .collect(joining());

    private final Codebase codebase;
    private final Consumer<Problem> problems;
    private final Set<String> variables = new TreeSet<>(Set.of("this", "model"));

    record Written(String name, String text, Origin origin, ModuleSource view) {}

    TagCompiler(Codebase codebase, List<Written> all, Consumer<Problem> problems) {
        this.codebase = codebase;
        this.problems = problems;
        // A loop's variable is visible in included templates, so any view may use any loop variable.
        all.stream()
                .filter(tag -> tag.name.equals("for"))
                .forEach(tag ->
                        LOOP_VARIABLE.matcher(tag.text).results().forEach(found -> variables.add(found.group(1))));
    }

    static boolean isBuiltIn(Tag tag) {
        return EXPRESSION_TAGS.contains(tag.name())
                || PLAIN_TAGS.contains(tag.name())
                || REQUIRED.containsKey(tag.name())
                || tag.continuesBlock();
    }

    Tag compile(Written written) {
        Map<String, String> attributes = REQUIRED.containsKey(written.name) ? attributes(written) : Map.of();
        Map<String, CompiledModule> expressions = new HashMap<>();
        Map<String, String> sources = new HashMap<>(
                EXPRESSION_TAGS.contains(written.name)
                        ? Map.of("", written.text.isEmpty() && written.name.equals("this") ? "$this" : written.text)
                        : Map.of());
        EXPRESSION_ATTRIBUTES.stream()
                .filter(attributes::containsKey)
                .forEach(name -> sources.put(name, attributes.get(name)));
        sources.forEach((name, source) -> {
            String declarations = variables.stream()
                    .filter(variable -> source.contains("$" + variable))
                    .map(variable -> "declare variable $" + variable + " external := (); ")
                    .collect(joining());
            try {
                expressions.put(name, codebase.query(PROLOG + declarations + source, written.view.uri()));
            } catch (CompileException faulty) {
                faulty.problems()
                        .forEach(problem -> report(
                                written.origin,
                                "In the tag " + written.name + ": " + problem.message(),
                                "Correct its expression. It sees $model and loop variables, but not the view's own."));
            }
        });
        return new Tag(written.name, written.text, written.origin, attributes, expressions);
    }

    private Map<String, String> attributes(Written written) {
        Map<String, String> attributes = new HashMap<>();
        try {
            requireNonNull(Nodes.element(codebase.engine().xml().parser().parse("<tag " + written.text + "/>")))
                    .attributes()
                    .forEach(attribute -> attributes.put(attribute.getNodeName().getLocalPart(), attribute.getValue()));
        } catch (QueryException malformed) {
            report(
                    written.origin,
                    "The tag " + written.name + " has attributes that are not well-formed.",
                    "Write name=\"value\", with &lt; for <.");
            return attributes;
        }
        for (List<String> names : requireNonNull(REQUIRED.get(written.name))) {
            if (names.stream().noneMatch(attributes::containsKey)) {
                String message = "The tag " + written.name + " lacks the attribute " + names.get(0) + ".";
                report(written.origin, message, "Add it.");
            }
        }
        return attributes;
    }

    /** @param tags the tags of one view, in written order */
    void checkBlocks(List<Tag> tags) {
        Deque<Tag> open = new ArrayDeque<>();
        for (Tag tag : tags) {
            if (tag.opensBlock()) {
                open.push(tag);
            } else if (tag.continuesBlock()
                    && (open.isEmpty() || !(tag.ends(open.peek()) || tag.divides(open.peek())))) {
                report(
                        tag.origin(),
                        "The tag " + tag.name() + " belongs to no open block.",
                        "Add the tag that opens it, or close the inner block first.");
            } else if (tag.continuesBlock() && tag.ends(requireNonNull(open.peek()))) {
                open.pop();
            }
        }
        open.forEach(tag -> report(
                tag.origin(),
                "The tag " + tag.name() + " is never closed.",
                "Add <?" + requireNonNull(Tag.BLOCKS.get(tag.name())).get(1) + "?> under the same parent."));
    }

    private void report(Origin origin, String message, String remedy) {
        problems.accept(new Problem(origin, message, remedy));
    }
}
