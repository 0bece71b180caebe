package io.github.xqrest.restapi;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.JavaValues;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.search.JsonOptions;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.NodeInfo;

/** Reads what {@code /v1/config} describes, and tells a client about the server. None of it can be changed over HTTP. */
record ConfigEndpoint(NamedOptions options, Transforms transforms, String database) {
    private static final String RAPI = RestRoute.RAPI;

    void listOptions(Exchange exchange) {
        sendListing(
                "query-options",
                "options",
                "/v1/config/query/",
                options.byName().keySet(),
                exchange);
    }

    void listTransforms(Exchange exchange) {
        sendListing("transforms", "transform", "/v1/config/transforms/", transforms.names(), exchange);
    }

    static void sendListing(String list, String item, String folder, Collection<String> names, Exchange exchange) {
        TreeBuilder tree = exchange.xml().tree().start(RAPI, "rapi:" + list);
        names.forEach(name -> tree.start(RAPI, "rapi:" + item)
                .leaf(RAPI, "rapi:name", name)
                .leaf(RAPI, "rapi:uri", folder + name)
                .end());
        Object json =
                Map.of(list, Map.of(item, Values.each(names, name -> Map.of("name", name, "uri", folder + name))));
        exchange.reply()
                .body(
                        RestRoute.wantsJson(exchange, false)
                                ? JavaValues.fromJava(json, exchange.xml())
                                : tree.end().element());
    }

    void readOptions(Exchange exchange) {
        String name = RestRoute.lastSegment(exchange);
        if (!options.byName().containsKey(name)) {
            throw RestRoute.error(404, "RESTAPI-NODOCUMENT", "There are no search options named " + name + ".");
        }
        NodeInfo element = requireNonNull(options.get(name).element());
        exchange.reply()
                .body(
                        RestRoute.wantsJson(exchange, false)
                                ? Values.map(Map.of("options", JsonOptions.toJson(element, exchange.xml())))
                                : element);
    }

    /** Describes how this server behaves, whatever else the application's properties file says. */
    void readProperties(Exchange exchange) {
        Map<String, Object> properties = new LinkedHashMap<>();
        properties.put("debug", false);
        properties.put("document-transform-all", true);
        properties.put("document-transform-out", requireNonNullElse(transforms.defaultForReading(), ""));
        properties.put("update-policy", "version-optional");
        properties.put("validate-options", true);
        properties.put("validate-queries", true);
        TreeBuilder tree = exchange.xml().tree().start(RAPI, "rapi:properties");
        properties.forEach((name, value) -> tree.leaf(RAPI, "rapi:" + name, value.toString()));
        exchange.reply()
                .body(
                        RestRoute.wantsJson(exchange, false)
                                ? JavaValues.fromJava(properties, exchange.xml())
                                : tree.end().element());
    }

    /** The clients' batch writers ask where to write. The answer is the host that they have reached. */
    void describeForests(Exchange exchange) {
        Map<String, String> forest = Map.of(
                "id",
                "1",
                "name",
                database,
                "database",
                database,
                "host",
                exchange.request().getServerName(),
                "updatesAllowed",
                "all");
        exchange.reply().body(Values.array(List.of(JavaValues.fromJava(forest, exchange.xml()))));
    }
}
