package io.github.xqrest.rewrite;

import io.github.xqrest.application.RuleTargets;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.marklogic.SyntaxFunctions;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.routing.Match;
import java.util.Map;
import net.sf.saxon.om.NamespaceUri;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns the outcome of a route into a target, with the application's error handler around it. */
record Targets(RuleTargets ruleTargets, @Nullable CompiledModule errorHandler) {
    private static final Logger log = LoggerFactory.getLogger(Targets.class);

    /** @param url the outcome's URL with the query that the target is to see */
    @Nullable
    Match of(RouteList.Outcome outcome, String url, Exchange exchange) {
        Match match = ruleTargets.dispatchRewritten(exchange, outcome.template(), url, !outcome.isStatic());
        String redirect = outcome.redirect();
        if (match == null) {
            return redirect == null ? null : failure(outcome.template(), redirectError(redirect), null);
        }
        return new Match(match.destination(), (current, variables) -> {
            try {
                match.target().run(current, variables);
            } catch (QueryException error) {
                handle(error, errorHandler, current);
            }
        });
    }

    static QueryException redirectError(String url) {
        return new QueryException(NamespaceUri.NULL.qName("REWRITE-REDIRECT"), "301", Values.string(url));
    }

    Match failure(String template, QueryException error) {
        return failure(template, error, errorHandler);
    }

    private static Match failure(String template, QueryException error, @Nullable CompiledModule handler) {
        return new Match(template, (exchange, variables) -> handle(error, handler, exchange));
    }

    private static void handle(QueryException error, @Nullable CompiledModule handler, Exchange exchange) {
        boolean redirect = error.code().getLocalPart().equals("REWRITE-REDIRECT");
        if (handler == null && redirect) {
            exchange.reply().redirect(301, Values.joined(error.value()));
            return;
        }
        if (handler == null || HttpError.hasOwnStatus(error) || HttpError.statusOf(error) != 0) {
            throw error;
        }
        log.atLevel(redirect ? org.slf4j.event.Level.DEBUG : org.slf4j.event.Level.WARN)
                .log("The error handler answers: {}", error.report());
        exchange.resetForError();
        exchange.reply().status(500);
        RuleTargets.run(
                handler,
                Map.of("{" + Namespaces.XDMP_ERROR + "}errors", SyntaxFunctions.errorElement(exchange.xml(), error)),
                exchange);
    }
}
