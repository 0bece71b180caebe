package io.github.xqrest.engine.update;

import io.github.xqrest.engine.DocumentHome;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Writes updated documents back to the store or the file that they were read from. */
public interface DocumentWriter {
    /** @param document null to delete it */
    void replace(DocumentHome home, @Nullable NodeInfo document);
}
