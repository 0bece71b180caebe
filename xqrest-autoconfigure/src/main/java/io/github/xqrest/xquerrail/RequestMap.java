package io.github.xqrest.xquerrail;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.exchange.Exchange;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/** XQuerrail's request map, as a view of the exchange. Its parameters are read when first asked for. */
final class RequestMap {
    private static final String PARAMETER = "request:param::";
    private static final Set<String> RESERVED = Set.of(
            "_application",
            "_controller",
            "_action",
            "_format",
            "_route",
            "_url",
            "_view",
            "_context",
            "_debug",
            "_partial");

    private final Exchange exchange;
    private final MutableMap map = new MutableMap();
    private boolean parametersRead;

    private RequestMap(Exchange exchange) {
        this.exchange = exchange;
        map.put("request:method", Values.string(exchange.request().getMethod()));
    }

    static RequestMap of(Exchange exchange) {
        return exchange.attachment(RequestMap.class, () -> new RequestMap(exchange));
    }

    static boolean isPartial(Exchange exchange) {
        return exchange.parameters().query("_partial").contains("true");
    }

    MutableMap map() {
        return map;
    }

    /** Takes over the entries of a map that an interceptor returned. */
    void adopt(@Nullable Item other) {
        if (other != map && Values.isMap(other)) {
            Values.entries(other).forEach(map::put);
        }
    }

    /** Copies the client's parameters into the map, once. They override defaults that a before-request interceptor has set. */
    void readParameters() {
        if (parametersRead) {
            return;
        }
        parametersRead = true;
        exchange.parameters().fields().forEach((name, values) -> {
            if (!RESERVED.contains(name)) {
                setParameter(name, Values.strings(values));
            }
        });
        exchange.parameters().form().parts().stream()
                .map(part -> requireNonNull(part.name()))
                .distinct()
                .filter(name -> !exchange.parameters().uploads(name).isEmpty())
                .forEach(name -> setParameter(
                        name,
                        Values.sequence(exchange.parameters().uploads(name).stream()
                                .map(upload -> Values.binary(upload.bytes()))
                                .toList())));
    }

    Map<String, GroundedValue> parameters() {
        readParameters();
        Map<String, GroundedValue> parameters = new LinkedHashMap<>();
        map.entries().forEach((key, value) -> {
            if (key.startsWith(PARAMETER)) {
                parameters.put(key.substring(PARAMETER.length()), value);
            }
        });
        return parameters;
    }

    void setParameter(String name, GroundedValue value) {
        map.put(PARAMETER + name, value);
    }
}
