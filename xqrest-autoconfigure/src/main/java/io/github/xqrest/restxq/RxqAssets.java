package io.github.xqrest.restxq;

import io.github.xqrest.application.RuleTargets;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.routing.Endpoint;
import io.github.xqrest.routing.Match;
import io.github.xqrest.routing.Rule;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Serves static files for an RXQ application. RXQ leaves a path that no function has to the server, which sends the file there. Data
 * lies beside the code too, so only web assets are sent here.
 */
record RxqAssets(RuleTargets ruleTargets) implements Rule {

    private static final Pattern STATIC_ASSETS =
            Pattern.compile("(?i).*\\.(html?|css|m?js|map|png|jpe?g|gif|svg|ico|webp|avif|woff2?|ttf|otf|eot|txt)");

    @Override
    public @Nullable Match match(Exchange exchange) {
        String path = exchange.path().decoded();
        return Set.of("GET", "HEAD").contains(exchange.routingMethod())
                        && STATIC_ASSETS.matcher(path).matches()
                ? ruleTargets.file("/**", path)
                : null;
    }

    @Override
    public List<Endpoint> endpoints() {
        return List.of();
    }
}
