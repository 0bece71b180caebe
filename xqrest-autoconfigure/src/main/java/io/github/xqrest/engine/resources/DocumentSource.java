package io.github.xqrest.engine.resources;

import java.util.List;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/** A store that {@code doc}, {@code collection} and their kin reach after the module roots. */
public interface DocumentSource {
    /** The document for a reference as XQuery wrote it, or null. */
    @Nullable
    Item document(String reference);

    /** The stored bytes of a document, or null. */
    byte @Nullable [] bytes(String reference);

    /** The XML documents of the collections; all of them if none is named. */
    GroundedValue collection(List<String> names);

    List<String> uris(List<String> collections);
}
