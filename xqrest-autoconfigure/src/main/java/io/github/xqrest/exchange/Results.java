package io.github.xqrest.exchange;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import java.util.Set;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

/** Writes a function's result into the reply, obeying a leading {@code rest:response}, redirect or forward. */
public final class Results {
    private Results() {}

    public static void apply(GroundedValue result, Exchange exchange) {
        Reply reply = exchange.reply();
        GroundedValue rest = exchange.work().updates().withOutput(result);
        for (NodeInfo directive = directive(rest.head()); directive != null; directive = directive(rest.head())) {
            switch (directive.getLocalPart()) {
                case "response" -> applyResponse(directive, exchange);
                case "redirect" ->
                    reply.redirect(302, directive.getStringValue().strip());
                default -> reply.forward(directive.getStringValue().strip());
            }
            rest = rest.subsequence(1, Integer.MAX_VALUE).reduce();
        }
        if (isDoctype(rest)) {
            reply.suggestType(MediaType.TEXT_HTML);
        }
        reply.body(withoutDoctype(rest).reduce());
    }

    /** MarkLogic code writes its doctype as a string, which we would escape. The HTML method writes one itself. */
    public static GroundedValue withoutDoctype(GroundedValue result) {
        return isDoctype(result) ? result.subsequence(1, Integer.MAX_VALUE) : result;
    }

    private static boolean isDoctype(GroundedValue result) {
        return result.head() instanceof StringValue first
                && result.itemAt(1) instanceof NodeInfo
                && first.getStringValue().strip().matches("(?i)<!DOCTYPE html[^<>]*>");
    }

    private static @Nullable NodeInfo directive(@Nullable Item item) {
        NodeInfo element = Nodes.element(item);
        boolean ours = element != null
                && (element.getURI().equals(Namespaces.REST) || element.getURI().equals(Namespaces.REST_2012));
        return ours
                        && Set.of("response", "redirect", "forward")
                                .contains(requireNonNull(element).getLocalPart())
                ? element
                : null;
    }

    private static void applyResponse(NodeInfo response, Exchange exchange) {
        for (NodeInfo child : Nodes.elements(response)) {
            if (Nodes.isNamed(child, Namespaces.HTTP, "response")) {
                applyHttp(child, exchange.reply());
            } else if (Nodes.isNamed(child, Namespaces.OUTPUT, "serialization-parameters")) {
                exchange.reply().serialize(Serialization.of(child, exchange.xml()));
            } else {
                throw invalid("rest:response holds http:response and output:serialization-parameters, not "
                        + child.getDisplayName() + ".");
            }
        }
    }

    private static void applyHttp(NodeInfo http, Reply reply) {
        String status = Nodes.attribute(http, "status");
        if (status != null) {
            if (!status.strip().matches("\\d{3}")) {
                throw invalid("The status '" + status + "' is not a number of three digits.");
            }
            reply.status(Integer.parseInt(status.strip()), Nodes.attribute(http, "message"));
        }
        for (NodeInfo header : Nodes.elements(http, "header")) {
            String name = Nodes.attribute(header, "name");
            if (name == null) {
                throw invalid("An http:header has no name.");
            }
            String value = Nodes.attribute(header, "value", header.getStringValue());
            if (name.equalsIgnoreCase(HttpHeaders.CONTENT_TYPE) || name.equalsIgnoreCase(HttpHeaders.LOCATION)) {
                reply.setHeader(name, value);
            } else {
                reply.addHeader(name, value);
            }
        }
    }

    private static QueryException invalid(String message) {
        return QueryException.of("web:invalid", message);
    }
}
