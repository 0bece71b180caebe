package io.github.xqrest.restapi;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.routing.Target;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

/**
 * A route of the REST API. Errors that are meant for the client get MarkLogic's error body.
 *
 * @param database the one name that the parameter {@code database} may have
 */
record RestRoute(@Nullable List<String> roles, String database, Consumer<Exchange> handler) implements Target {
    static final String RAPI = "http://marklogic.com/rest-api";

    private static final String CUSTOM = "RESTAPI-SRVEXERR";
    private static final String OLDER_CUSTOM = "RESTAPI-EXTNERR";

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

    static QueryException missing(String uri) {
        return error(404, "RESTAPI-NODOCUMENT", "There is no document " + uri + ".");
    }

    /** Returns the value of a query parameter, or null if it is missing or empty. Refuses a repeated parameter. */
    static @Nullable String parameter(Exchange exchange, String name) {
        List<String> values = exchange.parameters().query(name);
        if (values.size() > 1) {
            throw error(400, "REST-INVALIDPARAM", "The parameter '" + name + "' may be given only once.");
        }
        return values.isEmpty() || values.get(0).isEmpty() ? null : values.get(0);
    }

    static String lastSegment(Exchange exchange) {
        List<String> segments = exchange.path().segments();
        return segments.get(segments.size() - 1);
    }

    /** Refuses other query parameters. Ignoring a parameter such as txid or perm: could make the client believe in a guarantee. */
    static void allowOnly(Exchange exchange, String pattern) {
        for (String name : exchange.parameters().query().keySet()) {
            if (!name.matches(pattern + "|format|database|_csrf|_")) {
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

    /** Whether the client prefers several parts to any other form. */
    static boolean wantsMultipart(Exchange exchange) {
        return MediaRange.parseAll(exchange.headers(HttpHeaders.ACCEPT)).stream()
                .max(Comparator.comparingDouble(MediaRange::quality))
                .filter(best -> best.quality() > 0 && best.essence().equals(MediaType.MULTIPART_MIXED_VALUE))
                .isPresent();
    }

    static int number(Exchange exchange, String name, int fallback, int least, int most) {
        String text = parameter(exchange, name);
        if (text != null
                && (!text.matches("\\d{1,10}") || Long.parseLong(text) < least || Long.parseLong(text) > most)) {
            throw error(
                    400,
                    "REST-INVALIDPARAM",
                    "The parameter '" + name + "' must be an integer from " + least + " to " + most + ".");
        }
        return text == null ? fallback : Integer.parseInt(text);
    }

    /** Returns the value of a parameter that has to be one of some. The first of them is the default. */
    static String choice(Exchange exchange, String name, String... allowed) {
        String value = requireNonNullElse(parameter(exchange, name), allowed[0]);
        if (!List.of(allowed).contains(value)) {
            throw error(
                    400,
                    "REST-INVALIDPARAM",
                    "The parameter '" + name + "' is one of: " + String.join(", ", allowed) + ".");
        }
        return value;
    }

    /** Runs a step on what the client has sent, and answers 400 if the step finds fault with it. */
    static <T> T orInvalid(Supplier<T> step) {
        try {
            return step.get();
        } catch (IllegalArgumentException invalid) {
            throw error(400, "RESTAPI-INVALIDREQ", String.valueOf(invalid.getMessage()));
        } catch (QueryException failure) {
            throw HttpError.statusOf(failure) != 0 || failure.getCause() != null
                    ? failure
                    : error(400, "RESTAPI-INVALIDREQ", failure.description());
        }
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
            if (!exchange.parameters().query("database").stream().allMatch(database::equals)) {
                throw error(
                        400,
                        "REST-UNSUPPORTEDPARAM",
                        "The only database here is " + database + " (xqrest.rest-api.database).");
            }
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
        List<String> preferred = exchange.headers("X-Error-Accept");
        if (preferred.isEmpty() ? wantsJson(exchange, true) : !preferred.get(0).contains("xml")) {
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
