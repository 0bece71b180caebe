package io.github.xqrest.xquerrail;

import io.github.xqrest.application.Interceptor;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.exchange.Caller;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.UrlParameters;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The interceptors that come with XQuerrail. Users and roles are those of the servlet principal. */
final class BundledInterceptors {
    interface Action {
        void run(Exchange exchange, Context context, NodeInfo settings);
    }

    record Bundled(Interceptor.Point point, Action action) {}

    private BundledInterceptors() {}

    static @Nullable Bundled named(String name) {
        return switch (name) {
            case "ml-security" -> new Bundled(Interceptor.Point.AFTER_REQUEST, BundledInterceptors::security);
            case "authorization" -> new Bundled(Interceptor.Point.AFTER_REQUEST, BundledInterceptors::authorization);
            case "compressor" -> new Bundled(Interceptor.Point.AFTER_RESPONSE, BundledInterceptors::compressor);
            default -> null;
        };
    }

    /** Refuses if the first scope denies one of the caller's roles and allows none. */
    private static void security(Exchange exchange, Context context, NodeInfo settings) {
        NodeInfo scope = firstScope(context, settings);
        if (!names(scope, "deny-role", settings, exchange) || names(scope, "allow-role", settings, exchange)) {
            return;
        }
        String login = Nodes.attribute(Nodes.first(settings, "login-url"), "url");
        if (login != null && context.format().equals("html")) {
            String query = UrlParameters.format(Map.of("returnUrl", List.of(exchange.prefix() + exchange.url())));
            exchange.reply().redirect(302, UrlParameters.append(login, query));
        } else {
            exchange.reply().status(401);
        }
        exchange.reply().end();
    }

    /** Refuses unless the first scope allows one of the caller's roles. */
    private static void authorization(Exchange exchange, Context context, NodeInfo settings) {
        if (!names(firstScope(context, settings), "allow-role", settings, exchange)) {
            exchange.reply().redirect(302, "/public/error403.html");
            exchange.reply().end();
        }
    }

    private static void compressor(Exchange exchange, Context context, NodeInfo settings) {
        if ("true".equals(Nodes.text(firstScope(context, settings), "compress"))) {
            // Rendering may replace the reply, so it comes first.
            exchange.render();
            exchange.reply().compress();
        }
    }

    private static @Nullable NodeInfo firstScope(Context context, NodeInfo settings) {
        return context.matchingScopes(settings).stream().findFirst().orElse(null);
    }

    private static boolean names(@Nullable NodeInfo scope, String list, NodeInfo settings, Exchange exchange) {
        String anonymous = Nodes.attribute(Nodes.first(settings, "anonymous-user"), "value", "anonymous");
        Caller caller = exchange.caller();
        return Nodes.elements(scope, list).stream()
                .map(role -> role.getStringValue().strip())
                .anyMatch(role ->
                        role.equals("*") || (caller.name() == null ? role.equals(anonymous) : caller.hasRole(role)));
    }
}
