package io.github.xqrest.web;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoppedException;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.work.Restart;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;

/** Wraps each call of XQuery in a Micrometer observation. Its tags come from the code, so they are bounded. */
final class CallObserver {
    static final String NAME = "xqrest.call";

    private final ObservationRegistry registry;

    CallObserver(ObservationRegistry registry) {
        this.registry = registry;
    }

    void observe(String point, String module, String function, Exchange exchange, Runnable call) {
        if (registry.isNoop() || module.isEmpty()) {
            run(exchange, call);
            return;
        }
        Observation observation = Observation.createNotStarted(NAME, registry)
                .contextualName(function.isEmpty() ? module : function)
                .lowCardinalityKeyValue("point", point)
                .lowCardinalityKeyValue("module", module)
                .lowCardinalityKeyValue("function", function.isEmpty() ? "none" : function)
                .start();
        String outcome = "error";
        Observation.Scope scope = observation.openScope();
        try (scope) {
            run(exchange, call);
            outcome = "success";
        } catch (RuntimeException failure) {
            outcome = outcomeOf(failure);
            observation.error(failure);
            throw failure;
        } catch (Restart restart) {
            outcome = "repeated";
            throw restart;
        } finally {
            observation.lowCardinalityKeyValue("outcome", outcome).stop();
        }
    }

    private static void run(Exchange exchange, Runnable call) {
        exchange.run(() -> {
            call.run();
            return exchange;
        });
    }

    private static String outcomeOf(RuntimeException failure) {
        if (failure instanceof StoppedException stopped) {
            return switch (stopped.reason()) {
                case TIMED_OUT -> "timeout";
                case OUT_OF_MEMORY -> "out-of-memory";
                case SUPERSEDED -> "superseded";
            };
        }
        int status = failure instanceof HttpError error
                ? error.getStatusCode().value()
                : failure instanceof QueryException error ? HttpError.statusOf(error) : 0;
        return status >= 400 && status < 500 ? "client-error" : "error";
    }
}
