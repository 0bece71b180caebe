package io.github.xqrest.store;

import java.util.Collection;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/**
 * A document that {@link Documents#check} has found fit for storing.
 *
 * @param value the parsed content
 * @param collections null to keep the collections that the stored document has
 */
public record CheckedDocument(
        String uri,
        Content content,
        GroundedValue value,
        @Nullable Collection<String> collections) {}
