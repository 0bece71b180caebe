package io.github.xqrest.restapi;

import io.github.xqrest.content.JavaValues;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.search.DistinctValues;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;

/** {@code /v1/values}: the distinct values in the documents that match a query. */
record ValuesEndpoint(Codebase codebase, NamedOptions options) {
    private static final String SEARCH = Namespaces.SEARCH;

    void list(Exchange exchange) {
        RestRoute.allowOnly(exchange, "options");
        List<String> names = Values.each(
                Nodes.elements(
                        options.get(RestRoute.parameter(exchange, "options")).element(), "values"),
                option -> Nodes.attribute(option, "name", ""));
        ConfigEndpoint.sendListing("values-list", "values", "/v1/values/", names, exchange);
    }

    void read(Exchange exchange) {
        RestRoute.allowOnly(
                exchange, SearchRequest.PARAMETERS + "|aggregate|direction|frequency|limit|start|pageLength|view");
        String name = RestRoute.lastSegment(exchange);
        SearchRequest request = SearchRequest.of(exchange, options);
        String view = RestRoute.choice(exchange, "view", "all", "values", "aggregate");
        exchange.reply().body(RestRoute.orInvalid(() -> {
            DistinctValues source =
                    new DistinctValues(name, request.options(), settingsOf(exchange), request.narrowing(), codebase);
            List<DistinctValues.Counted> page = view.equals("aggregate")
                    ? List.of()
                    : source.values().stream()
                            .skip(RestRoute.number(exchange, "start", 1, 1, Integer.MAX_VALUE) - 1L)
                            .limit(RestRoute.number(exchange, "pageLength", Integer.MAX_VALUE, 0, Integer.MAX_VALUE))
                            .toList();
            List<String> asked = exchange.parameters().query("aggregate");
            Map<String, String> aggregates = new LinkedHashMap<>();
            (view.equals("values") ? List.<String>of() : asked.isEmpty() ? source.aggregatesInOptions() : asked)
                    .forEach(aggregate -> aggregates.put(aggregate, source.aggregate(aggregate)));
            Response response = new Response(name, page, aggregates);
            return RestRoute.wantsJson(exchange, false)
                    ? response.asJson(source.asTuples(), exchange.xml())
                    : response.asXml(exchange.xml());
        }));
    }

    private static List<String> settingsOf(Exchange exchange) {
        List<String> settings = new ArrayList<>();
        if (RestRoute.parameter(exchange, "direction") != null) {
            settings.add(RestRoute.choice(exchange, "direction", "ascending", "descending"));
        }
        if (RestRoute.parameter(exchange, "frequency") != null) {
            settings.add(RestRoute.choice(exchange, "frequency", "item", "fragment") + "-frequency");
        }
        if (RestRoute.parameter(exchange, "limit") != null) {
            settings.add("limit=" + RestRoute.number(exchange, "limit", 0, 0, Integer.MAX_VALUE));
        }
        return settings;
    }

    private record Response(String name, List<DistinctValues.Counted> values, Map<String, String> aggregates) {
        private String type() {
            return values.isEmpty()
                    ? "xs:string"
                    : values.get(0)
                            .value()
                            .getItemType()
                            .getTypeName()
                            .getDisplayName()
                            .replace("untypedAtomic", "string");
        }

        GroundedValue asXml(Xml xml) {
            TreeBuilder tree = xml.tree()
                    .start(SEARCH, "search:values-response")
                    .attribute("name", name)
                    .attribute("type", type());
            values.forEach(counted -> tree.start(SEARCH, "search:distinct-value")
                    .attribute("frequency", counted.frequency())
                    .text(counted.value().getStringValue())
                    .end());
            aggregates.forEach((aggregate, result) -> tree.start(SEARCH, "search:aggregate-result")
                    .attribute("name", aggregate)
                    .text(result)
                    .end());
            return tree.end().element();
        }

        GroundedValue asJson(boolean asTuples, Xml xml) {
            Map<String, Object> response = new LinkedHashMap<>(Map.of("name", name));
            response.put("type", type());
            response.put(
                    asTuples ? "tuple" : "distinct-value",
                    Values.each(
                            values,
                            counted -> asTuples
                                    ? Map.of(
                                            "frequency",
                                            counted.frequency(),
                                            "distinct-value",
                                            List.of(counted.value()))
                                    : Map.of(
                                            "frequency",
                                            counted.frequency(),
                                            "_value",
                                            counted.value().getStringValue())));
            if (!aggregates.isEmpty()) {
                response.put(
                        "aggregate-result",
                        Values.each(
                                aggregates.entrySet(),
                                result -> Map.of("name", result.getKey(), "_value", result.getValue())));
            }
            return JavaValues.fromJava(Map.of("values-response", response), xml);
        }
    }
}
