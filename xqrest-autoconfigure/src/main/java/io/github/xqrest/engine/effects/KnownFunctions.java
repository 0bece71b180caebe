package io.github.xqrest.engine.effects;

import net.sf.saxon.om.StructuredQName;

/** What is known of the functions that are not written in XQuery. */
public interface KnownFunctions {
    boolean isEffect(StructuredQName function);

    /** Whether the function may return a function item from code that the analysis cannot see. */
    boolean returnsFunctions(StructuredQName function);
}
