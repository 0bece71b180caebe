package io.github.xqrest.openapi;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.xqrest.application.LiveApplication;
import io.swagger.v3.core.util.Json;
import io.swagger.v3.core.util.Json31;
import io.swagger.v3.oas.models.OpenAPI;
import io.swagger.v3.oas.models.PathItem;
import io.swagger.v3.oas.models.Paths;
import io.swagger.v3.oas.models.SpecVersion;
import org.springdoc.core.customizers.GlobalOpenApiCustomizer;

/** Adds the XQuery routes to springdoc's document. Where a Java controller has the same operation, that one stands. */
public final class SpringdocRoutes implements GlobalOpenApiCustomizer {
    private final LiveApplication live;
    private final String basePath;

    public SpringdocRoutes(LiveApplication live, String basePath) {
        this.live = live;
        this.basePath = basePath;
    }

    @Override
    public void customise(OpenAPI document) {
        ObjectMapper mapper = document.getSpecVersion() == SpecVersion.V31 ? Json31.mapper() : Json.mapper();
        if (document.getPaths() == null) {
            document.setPaths(new Paths());
        }
        new OpenApiDocument(live.current().routes().endpoints(), basePath)
                .paths()
                .forEach((path, operations) -> {
                    PathItem item = document.getPaths().computeIfAbsent(path, key -> new PathItem());
                    mapper.convertValue(operations, PathItem.class)
                            .readOperationsMap()
                            .forEach((method, operation) -> {
                                if (!item.readOperationsMap().containsKey(method)) {
                                    item.operation(method, operation);
                                }
                            });
                });
    }
}
