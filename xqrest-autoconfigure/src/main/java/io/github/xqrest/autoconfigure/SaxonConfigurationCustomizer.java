package io.github.xqrest.autoconfigure;

import net.sf.saxon.Configuration;

/**
 * A bean that adjusts Saxon's configuration. The customizers run in their order, after xqrest has made its own settings. They run
 * again for each new engine, so they should not keep the configuration.
 */
@FunctionalInterface
public interface SaxonConfigurationCustomizer {
    void customize(Configuration configuration);
}
