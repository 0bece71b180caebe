package io.github.xqrest.engine.update;

import io.github.xqrest.engine.DocumentHome;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Takes updated documents back to where they were read from. */
public interface DocumentWriter {
    /** @param document null to delete it */
    void replace(DocumentHome home, @Nullable NodeInfo document);
}
