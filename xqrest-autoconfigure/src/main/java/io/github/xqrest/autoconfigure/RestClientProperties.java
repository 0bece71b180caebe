package io.github.xqrest.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * What MarkLogic's clients may say about the server.
 *
 * @param database The one name that the parameter database may have.
 */
@ConfigurationProperties("xqrest.rest-api")
public record RestClientProperties(
        @DefaultValue("Documents") String database) {}
