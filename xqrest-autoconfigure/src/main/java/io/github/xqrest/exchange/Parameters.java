package io.github.xqrest.exchange;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.BodyPart;
import io.github.xqrest.engine.Values;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/** The parameters of one dispatch: those of its route, its query and its form. */
public final class Parameters {
    private final Exchange exchange;
    private Map<String, List<String>> routeParameters = Map.of();
    private @Nullable Map<String, List<String>> query;
    private @Nullable Map<String, List<String>> fields;
    private RequestBody.@Nullable Form form;

    Parameters(Exchange exchange) {
        this.exchange = exchange;
    }

    void ofRoute(Map<String, List<String>> parameters) {
        this.routeParameters = parameters;
        this.fields = null;
    }

    void replaceQuery(Map<String, List<String>> parameters) {
        this.query = parameters;
        this.fields = null;
    }

    public Map<String, List<String>> query() {
        if (query == null) {
            HttpServletRequest request = exchange.request();
            Map<String, List<String>> parameters = UrlParameters.parse(originalQuery(), null);
            parameters.putAll(exchange.forwards().inheritedQuery());
            if ((request.getQueryString() == null || originalQuery() != null) && !RequestBody.isForm(request)) {
                // Add the parameters of an earlier forward by Java, and any that MockMvc sets without a query string.
                request.getParameterMap().forEach((name, values) -> parameters.putIfAbsent(name, List.of(values)));
            }
            parameters.putAll(UrlParameters.parse(request.getQueryString(), null));
            query = parameters;
        }
        return query;
    }

    /** Returns the values of a query parameter, or an empty list if there are none. */
    public List<String> query(String name) {
        return query().getOrDefault(name, List.of());
    }

    public RequestBody.Form form() {
        if (exchange.guardsController()) {
            exchange.requestBody().leaveToContainer();
        }
        if (form == null) {
            Set<String> replaced = new HashSet<>(exchange.forwards().forwardedNames());
            String current = exchange.request().getQueryString();
            if (exchange.request().getDispatcherType() == DispatcherType.FORWARD
                    && !Objects.equals(current, originalQuery())) {
                replaced.addAll(UrlParameters.parse(current, null).keySet());
            }
            form = exchange.requestBody().form().without(replaced);
        }
        return form;
    }

    /** Returns the query string that the client sent if the request has been forwarded, or else null. */
    private @Nullable String originalQuery() {
        return (String) exchange.request().getAttribute(RequestDispatcher.FORWARD_QUERY_STRING);
    }

    /** Returns the route, query and form parameters together, in that order. */
    public Map<String, List<String>> fields() {
        if (fields == null) {
            fields = Collections.unmodifiableMap(mergeFields());
        }
        return fields;
    }

    private Map<String, List<String>> mergeFields() {
        Map<String, List<String>> merged = new LinkedHashMap<>();
        RequestBody.Form form = form();
        Map<String, List<String>> ownQuery = new LinkedHashMap<>(query());
        if (form.includesQuery()) {
            ownQuery.keySet().removeAll(form.fields().keySet());
        }
        for (Map<String, List<String>> source : List.of(routeParameters, ownQuery, form.fields())) {
            source.forEach((name, values) -> merged.merge(
                    name,
                    values,
                    (first, more) ->
                            Stream.concat(first.stream(), more.stream()).toList()));
        }
        return merged;
    }

    /** Returns a field's values as strings, followed by its uploads as binary. */
    public GroundedValue field(String name) {
        return Values.concat(
                Values.strings(fields().getOrDefault(name, List.of())),
                Values.sequence(uploads(name).stream()
                        .map(upload -> Values.binary(upload.bytes()))
                        .toList()));
    }

    /** Returns the uploads of a form field, without the empty part that a browser sends when no file was chosen. */
    public List<BodyPart> uploads(String name) {
        return form().partsByName().getOrDefault(name, List.of()).stream()
                .filter(part -> part.fileName() == null
                        ? !form().fields().containsKey(name)
                        : !part.fileName().isEmpty() || part.bytes().length > 0)
                .toList();
    }

    /** Maps each upload of a form field to a value, keyed by file name. Files of the same name make a sequence. */
    public Map<String, GroundedValue> uploadsByFileName(String name, Function<BodyPart, GroundedValue> value) {
        Map<String, List<Item>> files = new LinkedHashMap<>();
        for (BodyPart upload : uploads(name)) {
            String fileName = requireNonNullElse(upload.fileName(), "");
            files.computeIfAbsent(fileName, key -> new ArrayList<>()).addAll(Values.items(value.apply(upload)));
        }
        Map<String, GroundedValue> values = new LinkedHashMap<>();
        files.forEach((fileName, items) -> values.put(fileName, Values.sequence(items)));
        return values;
    }

    public List<String> fileNames(String name) {
        return Values.each(uploads(name), upload -> requireNonNullElse(upload.fileName(), ""));
    }
}
