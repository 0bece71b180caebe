package io.github.xqrest.rewrite;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.XPathRegex;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.exchange.Exchange;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.type.ItemType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Compiles a route's {@code constraints}, {@code privileges} and {@code lambda} elements. All must hold. */
final class Constraints {
    private static final Logger log = LoggerFactory.getLogger(Constraints.class);

    interface Constraint extends BiPredicate<Map<String, List<String>>, Exchange> {}

    private Constraints() {}

    static List<NodeInfo> declaredOn(NodeInfo element) {
        return Nodes.elements(element).stream()
                .filter(child -> Set.of("constraints", "privileges", "lambda").contains(child.getLocalPart()))
                .toList();
    }

    static Constraint compile(NodeInfo element, RoutePattern pattern, Codebase codebase) {
        if (element.getLocalPart().equals("lambda")) {
            return lambda(element.getStringValue(), pattern, codebase);
        }
        List<Constraint> parts = Nodes.elements(element).stream()
                .map(child -> element.getLocalPart().equals("privileges")
                        ? privilege(child, Nodes.attribute(element, "for"))
                        : onValue(child, codebase.engine()))
                .toList();
        return (values, exchange) -> parts.stream().allMatch(part -> part.test(values, exchange));
    }

    private static Constraint onValue(NodeInfo constraint, Engine engine) {
        String typeName = Nodes.attribute(constraint, "type");
        String match = Nodes.attribute(constraint, "match");
        ItemType type = typeName == null
                ? null
                : engine.types()
                        .parse("xs:" + typeName.replaceFirst("^xsd?:", ""))
                        .getPrimaryType();
        XPathRegex regex = match == null
                ? null
                : XPathRegex.compile(match, "", engine.xml().configuration());
        String name = constraint.getLocalPart();
        return (values, exchange) -> values.getOrDefault(name, List.of()).stream()
                .allMatch(value ->
                        (type == null || Types.cast(value, type) != null) && (regex == null || regex.isFoundIn(value)));
    }

    /** Tests for an authority of the privilege's name. Other users' authorities cannot be known, so a test for another user fails. */
    private static Constraint privilege(NodeInfo privilege, @Nullable String user) {
        String authority = privilege.getStringValue().strip();
        return (values, exchange) ->
                (user == null || user.equals(exchange.caller().name()))
                        && exchange.caller().hasRole(authority);
    }

    /**
     * Compiles a lambda. Path values are bound as variables, never written into the query. Using {@code $id} fails on a route without
     * it.
     */
    private static Constraint lambda(String expression, RoutePattern pattern, Codebase codebase) {
        String prolog = Stream.concat(pattern.variables().stream(), Stream.of("id"))
                .distinct()
                .map(name -> "declare variable $" + name + " external; ")
                .collect(joining());
        CompiledModule test = codebase.query(prolog + expression, ModuleUris.uri("/lambda.xqy"));
        return (values, exchange) -> {
            try {
                return Values.isTrue(test.run(values.entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey,
                                value -> Values.string(value.getValue().get(0))))));
            } catch (QueryException error) {
                log.debug("The lambda of {} failed, which counts as false: {}", pattern.text(), error.report());
                return false;
            }
        };
    }
}
