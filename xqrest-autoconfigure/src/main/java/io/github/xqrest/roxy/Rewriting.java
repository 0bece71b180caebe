package io.github.xqrest.roxy;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.UrlParameters;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The functions of Roxy's {@code req:} library that say what a rule makes of a URL. Applications call them from their tests. */
final class Rewriting {

    private static final String REST = "http://marklogic.com/appservices/rest";

    private Rewriting() {}

    static Library library(Engine engine) {
        return new Library(RequestHelper.NAMESPACE)
                .effect(
                        "rewrite($url as xs:string, $path as xs:string, $method as xs:string, $routes as element()) as xs:string?",
                        call -> Values.optional(rewrite(call, engine)))
                .pure(
                        "build-params($rule as element(), $url as xs:string, $path as xs:string) as xs:string",
                        call -> Values.string(
                                query(RequestRule.of(call.node(0), engine).get(0), call.string(1), call.string(2))))
                .pure("expand-resources($routes as element()) as element()", call -> expanded(call.node(0), engine));
    }

    private static @Nullable String rewrite(Call call, Engine engine) {
        String path = call.string(1);
        RequestRule rule = Nodes.elements(call.node(3), "request").stream()
                .flatMap(element -> RequestRule.of(element, engine).stream())
                .filter(one -> one.fits(call.string(2), path))
                .findFirst()
                .orElse(null);
        if (rule == null) {
            return null;
        }
        String query = query(rule, call.string(0), path);
        if (rule.redirect() != null) {
            Exchange.of(call).reply().redirect(302, UrlParameters.append(rule.redirect(), query));
            return "/roxy/no-op.xqy";
        }
        return rule.endpoint() == null
                ? null
                : UrlParameters.append(rule.regex().replace(path, rule.endpoint()), query);
    }

    private static String query(RequestRule rule, String url, String path) {
        return Stream.of(UrlParameters.format(rule.parametersOf(path)), url.replaceFirst("[^?]*\\??", ""))
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining("&"));
    }

    private static NodeInfo expanded(NodeInfo routes, Engine engine) {
        TreeBuilder tree = engine.xml().tree().startLike(routes);
        for (NodeInfo element : Nodes.elements(routes)) {
            if (Nodes.attribute(element, "resource") == null) {
                tree.copy(element);
                continue;
            }
            for (RequestRule rule : RequestRule.of(element, engine)) {
                tree.start(REST, "request").attribute("uri", rule.uri()).attribute("endpoint", rule.endpoint());
                rule.parameters()
                        .forEach(parameter -> tree.start(REST, "uri-param")
                                .attribute("name", parameter.name())
                                .text(parameter.value())
                                .end());
                rule.methods()
                        .forEach(method -> tree.start(REST, "http")
                                .attribute("method", method)
                                .end());
                tree.end();
            }
        }
        return tree.end().element();
    }
}
