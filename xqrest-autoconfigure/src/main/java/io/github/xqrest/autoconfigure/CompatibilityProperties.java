package io.github.xqrest.autoconfigure;

import io.github.xqrest.compatibility.Profile;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings for code that was written for another engine.
 *
 * @param compatibility The engine whose answers the code expects: basex for BaseX 10 and later, basex-9 for earlier versions, or exist.
 * @param exist Settings of the profile exist.
 */
@ConfigurationProperties("xqrest")
public record CompatibilityProperties(
        @DefaultValue("none") Profile compatibility,
        @DefaultValue Exist exist) {
    /** @param guestsMayWrite Whether a request without a login may write to the store. */
    public record Exist(@DefaultValue("false") boolean guestsMayWrite) {}
}
