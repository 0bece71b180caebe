package io.github.xqrest.openapi;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.xqrest.application.LiveApplication;
import io.swagger.v3.core.util.Json;
import io.swagger.v3.core.util.Json31;
import io.swagger.v3.oas.models.OpenAPI;
import io.swagger.v3.oas.models.PathItem;
import io.swagger.v3.oas.models.Paths;
import io.swagger.v3.oas.models.SpecVersion;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springdoc.core.customizers.GlobalOpenApiCustomizer;
import org.springdoc.core.customizers.OpenApiCustomizer;
import org.springdoc.core.models.GroupedOpenApi;
import org.springdoc.core.properties.SpringDocConfigProperties;
import org.springframework.core.Ordered;
import org.springframework.util.AntPathMatcher;
import org.springframework.util.CollectionUtils;
import org.springframework.util.PathMatcher;

/** Adds the XQuery routes to springdoc's document. If a Java controller has the same operation, the controller's is kept. */
public record SpringdocRoutes(LiveApplication live, String basePath, SpringDocConfigProperties settings)
        implements GlobalOpenApiCustomizer, Ordered {
    private static final PathMatcher PATTERNS = new AntPathMatcher();

    @Override
    public void customise(OpenAPI document) {
        ObjectMapper mapper = document.getSpecVersion() == SpecVersion.V31 ? Json31.mapper() : Json.mapper();
        if (document.getPaths() == null) {
            document.setPaths(new Paths());
        }
        Map<String, Map<String, Map<String, Object>>> paths = paths();
        paths.keySet().removeIf(path -> !passes(path, settings.getPathsToMatch(), settings.getPathsToExclude()));
        paths.forEach((path, operations) -> {
            PathItem item = document.getPaths().computeIfAbsent(path, key -> new PathItem());
            mapper.convertValue(operations, PathItem.class).readOperationsMap().forEach((method, operation) -> {
                if (!item.readOperationsMap().containsKey(method)) {
                    item.operation(method, operation);
                }
            });
        });
    }

    /**
     * Makes a group remove the XQuery paths that it does not cover, because a global customizer is not told which group it runs for. As
     * in springdoc, a global filter replaces the group's filter.
     */
    public void keepToPathsOf(GroupedOpenApi group) {
        List<String> wanted = CollectionUtils.isEmpty(settings.getPathsToMatch()) ? group.getPathsToMatch() : null;
        List<String> unwanted =
                CollectionUtils.isEmpty(settings.getPathsToExclude()) ? group.getPathsToExclude() : null;
        group.addAllOpenApiCustomizer(List.<OpenApiCustomizer>of(document -> paths().keySet().stream()
                .filter(path -> !passes(path, wanted, unwanted))
                .forEach(document.getPaths()::remove)));
    }

    private Map<String, Map<String, Map<String, Object>>> paths() {
        return new OpenApiDocument(live.current().routes().endpoints(), basePath).paths();
    }

    private static boolean passes(String path, @Nullable List<String> wanted, @Nullable List<String> unwanted) {
        Predicate<String> matches = pattern -> PATTERNS.match(pattern, path);
        return (wanted == null || wanted.isEmpty() || wanted.stream().anyMatch(matches))
                && (unwanted == null || unwanted.stream().noneMatch(matches));
    }

    /** Runs first, so that the application's customizers see these routes too. */
    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE;
    }
}
