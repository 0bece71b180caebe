package io.github.xqrest.autoconfigure;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;

/**
 * The settings of the profiler.
 *
 * @param enabled Whether a request with the parameter xqrest-profile gets a profile in place of its answer. By default, as xqrest.reload.enabled.
 */
@ConfigurationProperties("xqrest.profiler")
public record ProfilerProperties(@Nullable Boolean enabled) {
    boolean isOn(XqrestProperties properties) {
        return requireNonNullElse(enabled, properties.reload().enabled());
    }
}
