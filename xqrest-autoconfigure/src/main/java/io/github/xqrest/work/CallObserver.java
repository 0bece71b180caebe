package io.github.xqrest.work;

import io.github.xqrest.engine.limits.StoppedException;
import io.micrometer.common.KeyValues;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Wraps each call of XQuery in a Micrometer observation. The tags come from the code, so their cardinality is bounded. */
public record CallObserver(ObservationRegistry registry, Predicate<RuntimeException> isClientsFault) {

    private static final String NAME = "xqrest.call";

    public <T extends @Nullable Object> T observe(String point, String module, String function, Supplier<T> call) {
        if (registry.isNoop() || module.isEmpty()) {
            return call.get();
        }
        KeyValues tags =
                KeyValues.of("function", function.isEmpty() ? "none" : function, "module", module, "point", point);
        Observation observation = Observation.createNotStarted(NAME, () -> new SortedTagsContext(tags), registry)
                .contextualName(function.isEmpty() ? module : function)
                .start();
        String outcome = "error";
        Observation.Scope scope = observation.openScope();
        try (scope) {
            T result = call.get();
            outcome = "success";
            return result;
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

    private String outcomeOf(RuntimeException failure) {
        if (failure instanceof StoppedException stopped) {
            return switch (stopped.reason()) {
                case TIMED_OUT -> "timeout";
                case OUT_OF_MEMORY -> "out-of-memory";
                case SUPERSEDED -> "superseded";
                case CANCELLED -> "cancelled";
            };
        }
        return isClientsFault.test(failure) ? "client-error" : "error";
    }
}
