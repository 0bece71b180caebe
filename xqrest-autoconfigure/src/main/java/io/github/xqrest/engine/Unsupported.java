package io.github.xqrest.engine;

import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Features of other engines that xqrest lacks, each with the way round it. */
public enum Unsupported {
    FULL_TEXT("XQuery Full Text", "Use cts:search() on stored documents, or contains() and matches()."),
    XQUERY_4("XQuery 4.0", "Write XQuery 3.1. Of 4.0, only { } for map { } is accepted."),
    RDF("RDF", "Query a triple store from a Spring bean with an @XQueryFunction method."),
    JSON_NODES("MarkLogic's JSON nodes", "Use XQuery maps and arrays, or map:map."),
    FUNCTION_MAPPING("Function mapping", "Loop with 'for' or '!', and set xdmp:mapping to \"false\"."),
    JAVASCRIPT("Server-side JavaScript", "Rewrite the module in XQuery, or as a Spring controller."),
    DOMAINS("XQuerrail's domain layer", "Write the controller's actions with the document store."),
    LONG_TRANSACTIONS(
            "Control of transactions, across requests or statements,",
            "Each request is one transaction; separate statements with a comma."),
    ASSIGNMENT("Assignment with xdmp:set", "Keep the changing value in a map:map."),
    EXIST("eXist's own modules", "Use the request:, session:, db: and xslt: modules of xqrest."),
    WEBSOCKETS("WebSockets", "Use Spring's WebSocket support from Java.");

    private static final Map<Pattern, Unsupported> BY_NAME = Map.of(
            Pattern.compile("http://exist-db.org/.*|kwic:.*"), EXIST,
            Pattern.compile("http://marklogic.com/semantics.*|sem:.*"), RDF,
            Pattern.compile("http://xquerrail.com/(domain|model).*"), DOMAINS,
            Pattern.compile("http://basex.org/modules/ws.*"), WEBSOCKETS,
            Pattern.compile("http://basex.org/modules/ft.*"), FULL_TEXT,
            Pattern.compile("http://marklogic.com/xdmp:(commit|rollback|set-transaction-mode|transaction-.*)"),
                    LONG_TRANSACTIONS,
            Pattern.compile("http://marklogic.com/xdmp:set"), ASSIGNMENT,
            Pattern.compile("http://marklogic.com/xdmp:javascript-eval"), JAVASCRIPT,
            Pattern.compile("http://www.w3.org/2005/xpath-functions:(object|array|number|boolean|null)-node"),
                    JSON_NODES);

    private final String feature;
    private final String wayRound;

    Unsupported(String feature, String wayRound) {
        this.feature = feature;
        this.wayRound = wayRound;
    }

    /** The feature behind a namespace, {@code namespace:name} or, for an undeclared prefix, {@code prefix:name}. */
    public static @Nullable Unsupported behind(String name) {
        return BY_NAME.entrySet().stream()
                .filter(entry -> entry.getKey().matcher(name).matches())
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(null);
    }

    public Problem at(Origin origin, String construct) {
        return new Problem(origin, "Not supported: " + feature + " (" + construct + ").", wayRound);
    }
}
