package io.github.xqrest.xquerrail;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.Exchange;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** What a request was routed to, as scopes see it. It comes from the route alone; no client can supply it. */
record Context(String application, String controller, String action, String format, String route) {
    /**
     * Returns the route's context. Other notations get the default application, the module's base name, the function and the output
     * format.
     */
    static Context of(Exchange exchange, Config config) {
        return exchange.attachment(Context.class, () -> {
            Destination destination = exchange.destination();
            return new Context(
                    config.defaultApplication(),
                    ModuleUris.baseName(destination.module()),
                    destination.function(),
                    destination.format().isEmpty() ? "xml" : destination.format(),
                    "");
        });
    }

    /** Returns the scopes that name exactly this context, then the other matching scopes, each group in written order. */
    List<NodeInfo> matchingScopes(@Nullable NodeInfo settings) {
        return Nodes.elements(Nodes.element(settings), "scope").stream()
                .filter(scope -> matches(Nodes.attribute(scope, "context", "")))
                .sorted(Comparator.comparing(scope -> !toString().equals(Nodes.attribute(scope, "context"))))
                .toList();
    }

    private boolean matches(String scope) {
        List<String> own = List.of(application, controller, action, format);
        String[] parts = scope.strip().split(":");
        return parts.length <= own.size()
                && IntStream.range(0, parts.length).allMatch(i -> parts[i].equals("*") || parts[i].equals(own.get(i)));
    }

    @Override
    public String toString() {
        return String.join(":", application, controller, action, format);
    }
}
