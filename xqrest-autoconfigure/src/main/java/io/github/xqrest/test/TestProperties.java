package io.github.xqrest.test;

import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Settings for tests that are written in XQuery.
 *
 * @param modules Ant pattern for the paths of the modules whose tests are run.
 * @param timeout Time limit of each test function.
 * @param emptyStore Whether the tests may delete everything in a store that is not in memory.
 */
@ConfigurationProperties("xqrest.test")
record TestProperties(
        @DefaultValue("/**") String modules,
        @DefaultValue("1m") Duration timeout,
        @DefaultValue("false") boolean emptyStore) {}
