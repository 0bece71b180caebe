package io.github.xqrest.restapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.RequestBody;
import io.github.xqrest.search.Clause;
import io.github.xqrest.search.JsonOptions;
import io.github.xqrest.search.QueryByExample;
import io.github.xqrest.search.QueryText;
import io.github.xqrest.search.SearchOptions;
import io.github.xqrest.search.StructuredQuery;
import io.github.xqrest.store.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/**
 * What a request searches for: the parameters {@code q}, {@code structuredQuery}, {@code collection} and {@code directory}, and its body.
 * All of them must match.
 *
 * @param text the query text alone
 * @param scope the collections and the directory
 */
record SearchRequest(String text, QueryText.Parsed query, Query scope, SearchOptions options) {
    static final String PARAMETERS = "q|structuredQuery|collection|directory|options";

    /** What the client has sent as XML or JSON. */
    private static final class Sent {
        private final Xml xml;
        private final List<String> texts = new ArrayList<>();
        private final List<NodeInfo> queries = new ArrayList<>();
        private final List<NodeInfo> options = new ArrayList<>();

        Sent(Xml xml) {
            this.xml = xml;
        }

        void add(GroundedValue value) {
            NodeInfo element = Nodes.element(value.head());
            if (element != null) {
                addXml(element);
            } else if (value instanceof MapItem map) {
                Values.entries(map).forEach(this::addJson);
            } else {
                throw new IllegalArgumentException("A query is XML, or an object in JSON.");
            }
        }

        private void addXml(NodeInfo element) {
            String name = element.getLocalPart();
            boolean isExample = element.getURI().equals(QueryByExample.NAMESPACE);
            if (name.equals(isExample ? "qbe" : "search")) {
                Nodes.elements(element).forEach(this::addXml);
            } else if (name.equals("qtext")) {
                texts.add(element.getStringValue());
            } else if (name.equals("options")) {
                options.add(element);
            } else if (!isExample || !name.equals("format")) {
                queries.add(isExample && name.equals("query") ? QueryByExample.toCts(element, xml) : element);
            }
        }

        private void addJson(String key, GroundedValue value) {
            switch (key) {
                case "search" -> add(value);
                case "qtext" ->
                    texts.addAll(
                            value instanceof ArrayItem several
                                    ? Values.texts(Values.flat(several.members()))
                                    : Values.texts(value));
                case "options" -> options.add(JsonOptions.toXml(key, value, xml));
                case "query" -> queries.add(JsonOptions.toXml(key, value, xml));
                case "$query" -> queries.add(QueryByExample.toCts(value, xml));
                // An example finds XML and JSON alike.
                case "$format" -> {}
                default ->
                    throw new IllegalArgumentException(
                            "A search cannot have '" + key + "' here. It takes qtext, query, $query and options.");
            }
        }
    }

    static SearchRequest of(Exchange exchange, NamedOptions named) {
        SearchOptions stored = named.get(RestRoute.parameter(exchange, "options"));
        return RestRoute.orInvalid(() -> {
            Xml xml = exchange.xml();
            Sent sent = sentWith(exchange);
            SearchOptions options = stored;
            for (NodeInfo own : sent.options) {
                options = options.withSent(own, xml);
            }
            if (!sent.queries.isEmpty() || !sent.options.isEmpty()) {
                // The client chooses the fields, so it must not use up the store's indexes.
                exchange.work().noteEvaluatedCode();
            }
            List<String> texts =
                    sent.texts.stream().filter(text -> !text.isBlank()).toList();
            String text = String.join(" ", texts);
            if (sent.queries.isEmpty() && texts.size() < 2) {
                return new SearchRequest(text, QueryText.parse(text, options), scopeOf(exchange), options);
            }
            texts.forEach(one -> sent.queries.add(
                    xml.tree().leaf(Namespaces.SEARCH, "qtext", one).element()));
            return new SearchRequest(
                    text, StructuredQuery.parse(sent.queries, options, xml), scopeOf(exchange), options);
        });
    }

    private static Sent sentWith(Exchange exchange) {
        Sent sent = new Sent(exchange.xml());
        sent.texts.addAll(exchange.parameters().query("q"));
        Stream.of("structuredQuery", "query")
                .map(name -> RestRoute.parameter(exchange, name))
                .filter(Objects::nonNull)
                .forEach(text -> sent.add(parsed(
                        text.getBytes(UTF_8),
                        text.stripLeading().startsWith("<") ? MediaType.APPLICATION_XML : MediaType.APPLICATION_JSON,
                        exchange)));
        RequestBody body = exchange.requestBody();
        if (exchange.request().getMethod().equals("POST") && body.bytes().length > 0) {
            sent.add(parsed(body.bytes(), body.type(), exchange));
        }
        return sent;
    }

    /** Returns a document for XML, and maps and arrays for JSON. */
    static GroundedValue parsed(byte[] bytes, @Nullable MediaType type, Exchange exchange) {
        Format format = type == null ? Format.BINARY : Format.of(type);
        if (format != Format.XML && format != Format.JSON) {
            throw RestRoute.error(
                    415, "REST-INVALIDMIMETYPE", "The Content-Type has to be application/xml or application/json.");
        }
        return exchange.reader().read(bytes, type, format == Format.XML ? BodyReader.Shape.NODE : BodyReader.Shape.MAP);
    }

    /** Returns the documents to take values from. Without a query that is all, even if the options have such a search find nothing. */
    Query narrowing() {
        return query.clause().equals(Clause.NOTHING) ? scope : Query.and(query.query(), scope);
    }

    static Query scopeOf(Exchange exchange) {
        List<Query> collections = Values.each(exchange.parameters().query("collection"), Query.InCollection::new);
        String directory = RestRoute.parameter(exchange, "directory");
        return Query.and(
                collections.isEmpty() ? Query.ALL : new Query.Or(collections),
                directory == null ? Query.ALL : new Query.InDirectory(directory.replaceFirst("/?$", "/")));
    }
}
