package io.github.xqrest.actuate;

import io.github.xqrest.application.LiveApplication;
import org.springframework.boot.actuate.web.mappings.MappingDescriptionProvider;
import org.springframework.context.ApplicationContext;

/** Lists the XQuery routes in {@code /actuator/mappings}. */
public record XqrestMappings(LiveApplication live, String basePath) implements MappingDescriptionProvider {
    @Override
    public String getMappingName() {
        return "xqrest";
    }

    @Override
    public Object describeMappings(ApplicationContext context) {
        return RouteDescription.of(live.current(), basePath);
    }
}
