package io.github.xqrest.autoconfigure;

import static java.util.Objects.requireNonNullElse;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.util.Assert;
import org.springframework.util.unit.DataSize;

/**
 * The settings of the cache: modules.
 *
 * @param size Memory for cached values if the application has no CacheManager. By default, a sixteenth of the heap.
 */
@ConfigurationProperties("xqrest.cache")
public record CacheProperties(DataSize size) {
    public CacheProperties {
        size = requireNonNullElse(size, DataSize.ofBytes(Runtime.getRuntime().maxMemory() / 16));
        Assert.isTrue(!size.isNegative(), "The size of the cache cannot be negative");
    }
}
