package io.github.xqrest.exchange;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import java.util.List;
import java.util.Set;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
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
        reply.suggestTypeOfView(rest.head());
        reply.body(reply.streamedOr(withoutDoctype(rest)).reduce());
    }

    /** Drops a leading doctype that MarkLogic code writes as a string, which would be escaped. The HTML output method writes its own. */
    public static GroundedValue withoutDoctype(GroundedValue result) {
        return isDoctype(result) ? result.subsequence(1, Integer.MAX_VALUE) : result;
    }

    private static boolean isDoctype(GroundedValue result) {
        return Provenance.isWrittenDoctype(result.head()) && result.itemAt(1) instanceof NodeInfo;
    }

    private static @Nullable NodeInfo directive(@Nullable Item item) {
        NodeInfo element = Nodes.element(item);
        if (element == null || !element.getURI().contains("exquery.org") || Provenance.isTainted(element)) {
            return null;
        }
        boolean known = Set.of("response", "redirect", "forward").contains(element.getLocalPart());
        boolean ours = Provenance.isRestxqNamespace(element.getURI());
        // Only a constructed element can be a mistake by the author.
        if (known != ours
                && element.getParent() == null
                && !element.getLocalPart().startsWith("resource-function")) {
            throw invalid("The result starts with " + element.getDisplayName() + " in " + element.getURI()
                    + ", which is none of response, redirect and forward in " + Namespaces.REST + ".");
        }
        return known && ours ? element : null;
    }

    private static void allowAttributes(NodeInfo element, String... names) {
        element.attributes().forEach(attribute -> {
            NodeName name = attribute.getNodeName();
            if (name.getNamespaceUri().isEmpty() && !List.of(names).contains(name.getLocalPart())) {
                throw invalid(element.getDisplayName() + " has no attribute " + name.getLocalPart() + ".");
            }
        });
    }

    private static void applyResponse(NodeInfo response, Exchange exchange) {
        boolean strict = !exchange.xml().has(Profile.Switch.LENIENT_RESPONSE);
        if (strict) {
            allowAttributes(response);
        }
        for (NodeInfo child : Nodes.elements(response)) {
            if (Nodes.isNamed(child, Namespaces.HTTP, "response")) {
                if (strict) {
                    checkHttp(child);
                }
                applyHttp(child, exchange.reply());
            } else if (Nodes.isNamed(child, Namespaces.OUTPUT, "serialization-parameters")) {
                exchange.reply().overrideSerialization(Serialization.of(child, exchange.xml()));
            } else if (strict) {
                throw invalid("rest:response holds http:response and output:serialization-parameters, not "
                        + child.getDisplayName() + ".");
            }
        }
    }

    private static void checkHttp(NodeInfo http) {
        allowAttributes(http, "status", "message", "reason", "spent-millis");
        for (NodeInfo child : Nodes.elements(http)) {
            // A header is known by its local name, for authors often leave out its prefix.
            if (!child.getLocalPart().equals("header")
                    && !(child.getURI().equals(Namespaces.HTTP)
                            && Set.of("body", "multipart").contains(child.getLocalPart()))) {
                throw invalid("http:response holds http:header, not " + child.getDisplayName() + ".");
            }
        }
        Nodes.elements(http, "header").forEach(header -> allowAttributes(header, "name", "value"));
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
