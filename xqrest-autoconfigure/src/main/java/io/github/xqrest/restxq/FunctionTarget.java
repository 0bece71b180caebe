package io.github.xqrest.restxq;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.Results;
import io.github.xqrest.routing.Target;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/** Calls an annotated function and makes its result the reply. */
final class FunctionTarget implements Target {
    private final DeclaredFunction function;
    private final BiFunction<Exchange, Map<String, String>, List<GroundedValue>> arguments;
    private final Serialization serialization;
    private final List<String> roles;
    private final List<String> allowed;
    private final @Nullable Duration timeout;
    private final boolean gzip;
    private final boolean readOnly;
    private final boolean declaresUpdate;
    private final @Nullable String singleKey;
    private final ErrorHandlers errorHandlers;
    private final SingleCalls singleCalls;

    FunctionTarget(
            Declaration declaration,
            BiFunction<Exchange, Map<String, String>, List<GroundedValue>> arguments,
            ErrorHandlers errorHandlers,
            SingleCalls singleCalls) {
        this.function = declaration.function();
        this.arguments = arguments;
        this.serialization = declaration.serialization();
        this.roles = declaration.roles();
        this.allowed = Permissions.allowedBy(function);
        this.timeout = declaration.timeout();
        this.gzip = !function.annotations(Namespaces.XDMP, "gzip").isEmpty();
        this.readOnly = function.annotations(Namespaces.XDMP, "update").stream()
                .anyMatch(update -> update.strings().contains("false"));
        this.declaresUpdate = function.annotations(Namespaces.XDMP, "update").stream()
                .anyMatch(
                        update -> update.values().isEmpty() || update.strings().contains("true"));
        this.singleKey = declaration.rest("single").stream()
                .filter(single -> declaration.hasValues(single, 0, 1))
                .map(single -> single.values().isEmpty()
                        ? function.origin().path() + " " + function
                        : single.strings().get(0))
                .findFirst()
                .orElse(null);
        this.errorHandlers = errorHandlers;
        this.singleCalls = singleCalls;
    }

    Serialization serialization() {
        return serialization;
    }

    @Override
    public @Nullable Duration timeout() {
        return timeout;
    }

    @Override
    public void authorize(Exchange exchange) {
        if (!roles.isEmpty()) {
            exchange.caller().requireAnyRole(roles);
        }
        Permissions.exposeToChecks(allowed, function, exchange);
    }

    @Override
    public void run(Exchange exchange, Map<String, String> pathVariables) {
        List<GroundedValue> values = arguments.apply(exchange, pathVariables);
        exchange.reply().overrideSerialization(serialization);
        if (exchange.xml().has(Profile.Switch.METHOD_DECIDES_TYPE)) {
            exchange.reply().negotiated(null);
        }
        exchange.reply().origin(function.origin());
        if (gzip) {
            exchange.reply().compress();
        }
        if (readOnly) {
            exchange.work().setReadOnly(true);
        }
        if (declaresUpdate) {
            exchange.work().expect(Set.of(Library.Kind.UPDATE));
        }
        try {
            Results.apply(
                    singleKey == null
                            ? function.call(values)
                            : singleCalls.call(singleKey, exchange, () -> function.call(values)),
                    exchange);
        } catch (QueryException error) {
            if (readOnly && error.code().getLocalPart().equals("read-only")) {
                throw HttpError.badRequest("This resource may not update the store.");
            }
            errorHandlers.handle(error, exchange);
        }
    }
}
