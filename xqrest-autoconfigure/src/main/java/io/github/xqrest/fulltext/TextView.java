package io.github.xqrest.fulltext;

import java.util.Map;
import net.sf.saxon.om.GroundedValue;

/** A way to read the stored documents as words. Each view has an index of its own. */
public interface TextView {
    /** Returns a text that differs whenever the tokens may. */
    String id();

    boolean covers(String uri);

    /** Returns the tokens of a document, by field. The extents are complete when all tokens have been read. */
    Map<String, Tokens> read(GroundedValue document, Extents extents);

    /** Returns the form under which the index sorts a word. */
    String key(String word);
}
