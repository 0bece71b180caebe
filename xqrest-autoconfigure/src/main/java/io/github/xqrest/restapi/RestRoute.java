package io.github.xqrest.restapi;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.routing.Endpoint;
import io.github.xqrest.routing.PathTemplate;
import io.github.xqrest.routing.Route;
import io.github.xqrest.routing.Target;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** A route of the REST API. Errors that are meant for the client get MarkLogic's error body. */
record RestRoute(@Nullable List<String> roles, Consumer<Exchange> handler) implements Target {
    static final String RAPI = "http://marklogic.com/rest-api";

    private static final String CUSTOM = "RESTAPI-SRVEXERR";
    private static final String OLDER_CUSTOM = "RESTAPI-EXTNERR";

    static Route of(String method, String path, @Nullable String role, Consumer<Exchange> handler) {
        Endpoint endpoint = new Endpoint(
                PathTemplate.parse(path).toString(),
                method.isEmpty() ? Set.of() : Set.of(method),
                "(built in)",
                new Origin(path, 0));
        return of(
                path,
                new Destination(endpoint.path(), endpoint.path(), method.toLowerCase(Locale.ROOT), "xml"),
                endpoint,
                new RestRoute(role == null ? null : List.of(role), handler));
    }

    static Route of(String path, Destination destination, Endpoint endpoint, RestRoute target) {
        return new Route(
                PathTemplate.parse(path), endpoint.methods(), List.of(), List.of(), destination, target, endpoint);
    }

    /** Returns null if the function is open to all. */
    static @Nullable List<String> rolesOf(DeclaredFunction function) {
        List<DeclaredFunction.Annotation> annotations = function.annotations(Namespaces.XQREST, "roles");
        return annotations.isEmpty()
                ? null
                : annotations.stream()
                        .flatMap(annotation -> annotation.strings().stream())
                        .toList();
    }

    static QueryException error(int status, String code, String message) {
        return new QueryException(NamespaceUri.of(Namespaces.REST).qName(code), message, Values.integer(status));
    }

    /** Returns the value of a query parameter, or null if it is missing or empty. Refuses a repeated parameter. */
    static @Nullable String parameter(Exchange exchange, String name) {
        List<String> values = exchange.parameters().query(name);
        if (values.size() > 1) {
            throw error(400, "REST-INVALIDPARAM", "The parameter '" + name + "' may be given only once.");
        }
        return values.isEmpty() || values.get(0).isEmpty() ? null : values.get(0);
    }

    /** Refuses other query parameters. Ignoring a parameter such as txid or perm: could make the client believe in a guarantee. */
    static void allowOnly(Exchange exchange, String pattern) {
        for (String name : exchange.parameters().query().keySet()) {
            if (!name.matches(pattern + "|format|_csrf|_")) {
                throw error(400, "REST-UNSUPPORTEDPARAM", "The parameter '" + name + "' is not supported here.");
            }
        }
    }

    /** Returns the parameters that have a prefix such as {@code rs:}, with the prefix removed. */
    static MutableMap prefixed(Map<String, List<String>> parameters, String prefix) {
        MutableMap map = new MutableMap();
        parameters.forEach((name, values) -> {
            if (name.startsWith(prefix)) {
                map.put(name.substring(prefix.length()), Values.strings(values));
            }
        });
        return map;
    }

    /** Returns whether the client asks for JSON, by the parameter {@code format} or else by Accept. */
    static boolean wantsJson(Exchange exchange, boolean byDefault) {
        List<String> format = exchange.parameters().query("format");
        List<MediaRange> accepted = MediaRange.parseAll(exchange.headers(HttpHeaders.ACCEPT));
        ToDoubleFunction<String> quality = subtype -> accepted.stream()
                .filter(range -> range.subtype().equals(subtype))
                .mapToDouble(MediaRange::quality)
                .max()
                .orElse(0);
        double preference = quality.applyAsDouble("json") - quality.applyAsDouble("xml");
        return !format.isEmpty() ? format.get(0).equals("json") : preference == 0 ? byDefault : preference > 0;
    }

    @Override
    public void authorize(Exchange exchange) {
        if (roles != null) {
            exchange.caller().requireAnyRole(roles);
        }
    }

    @Override
    public void run(Exchange exchange, Map<String, String> pathVariables) {
        try {
            handler.accept(exchange);
        } catch (HttpError fault) {
            answer(fault.getStatusCode().value(), null, "RESTAPI-INVALIDREQ", fault.getMessage(), exchange);
        } catch (QueryException error) {
            if (error.description().equals(OLDER_CUSTOM)) {
                answerInOlderWay(Values.items(error.value()), exchange);
            } else if (error.description().equals(CUSTOM)) {
                List<String> data = Values.texts(error.value());
                boolean hasStatus = !data.isEmpty() && data.get(0).matches("[45]\\d\\d");
                answer(
                        hasStatus ? Integer.parseInt(data.get(0)) : 400,
                        hasStatus && data.size() > 1 ? data.get(1) : null,
                        CUSTOM,
                        String.join(" ", data.subList(hasStatus ? Math.min(2, data.size() - 1) : 0, data.size())),
                        exchange);
            } else if (HttpError.statusOf(error) >= 400) {
                String own = error.code().getLocalPart();
                String code = own.startsWith("REST") ? own : CUSTOM;
                answer(HttpError.statusOf(error), null, code, error.description(), exchange);
            } else {
                throw error;
            }
        }
    }

    /** @param data status, reason, format and payload; a payload that is not atomic becomes the whole body */
    private static void answerInOlderWay(List<Item> data, Exchange exchange) {
        boolean hasStatus = !data.isEmpty() && Values.text(data.get(0)).matches("[45]\\d\\d");
        Item payload = data.isEmpty() ? Values.string("") : data.get(data.size() - 1);
        answer(
                hasStatus ? Integer.parseInt(Values.text(data.get(0))) : 400,
                hasStatus && data.size() > 1 ? Values.text(data.get(1)) : null,
                OLDER_CUSTOM,
                payload instanceof AtomicValue ? Values.text(payload) : "",
                exchange);
        if (!(payload instanceof AtomicValue)) {
            exchange.reply().body(payload);
        }
    }

    private static void answer(int status, @Nullable String reason, String code, String message, Exchange exchange) {
        String phrase = reason != null ? reason : HttpError.phraseOf(status);
        exchange.resetForError();
        exchange.reply().status(status);
        if (wantsJson(exchange, true)) {
            Map<String, GroundedValue> error = new LinkedHashMap<>();
            error.put("statusCode", Values.integer(status));
            error.put("status", Values.string(phrase));
            error.put("messageCode", Values.string(code));
            error.put("message", Values.string(message));
            exchange.reply().body(Values.map(Map.of("errorResponse", Values.map(error))));
        } else {
            String namespace = Namespaces.XDMP_ERROR;
            exchange.reply()
                    .body(exchange.xml()
                            .tree()
                            .start(namespace, "error-response")
                            .leaf(namespace, "status-code", String.valueOf(status))
                            .leaf(namespace, "status", phrase)
                            .leaf(namespace, "message-code", code)
                            .leaf(namespace, "message", message)
                            .end()
                            .element());
        }
    }
}
