package io.github.xqrest.restapi;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Answers for what MarkLogic offers and xqrest does not. A client would read a bare 404 as "nothing found". */
final class Refusals {
    private static final String NO_CODE = "xqrest takes no code or settings over HTTP. ";
    private static final String DEPLOY =
            NO_CODE + "Put the file into the application's rest-api or ml-modules folder, and reload.";
    private static final String EVALUATE = NO_CODE + "Put the query into an extension, and call that.";
    private static final String TRANSACT =
            "Transactions over several requests are not supported. A bulk write is one transaction, and so is a call of an extension.";
    private static final String NOT_OFFERED = "This part of MarkLogic's REST API is not supported.";

    private Refusals() {}

    /** Covers every method that the paths do not have yet. */
    static void addTo(RestRoutes routes) {
        Map<String, String> reasons = new LinkedHashMap<>();
        Stream.of("eval", "invoke").forEach(path -> reasons.put(path, EVALUATE));
        Stream.of("transactions", "transactions/{$id}").forEach(path -> reasons.put(path, TRANSACT));
        Stream.of("config/{$rest=.+}", "ext", "ext/{$rest=.+}").forEach(path -> reasons.put(path, DEPLOY));
        Stream.of(
                        "graphs",
                        "graphs/{$rest=.+}",
                        "rows",
                        "rows/{$rest=.+}",
                        "alert/{$rest=.+}",
                        "temporal/{$rest=.+}",
                        "documents/{$rest=.+}",
                        "internal/{$rest=.+}",
                        "keyvalue")
                .forEach(path -> reasons.put(path, NOT_OFFERED));
        reasons.forEach((path, reason) -> routes.addUnlessTaken("", "/v1/" + path, List.of(), exchange -> {
            throw RestRoute.error(
                    400,
                    "REST-UNSUPPORTEDMETHOD",
                    exchange.request().getMethod() + " " + exchange.path().decoded() + " is refused. " + reason);
        }));
    }
}
