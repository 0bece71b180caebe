package io.github.xqrest.engine.effects;

import net.sf.saxon.om.StructuredQName;

/** What is known of the functions that are not written in XQuery. */
public interface KnownFunctions {
    boolean isEffect(StructuredQName function);

    /** Whether it may return a function item that comes from code we cannot see. */
    boolean returnsFunctions(StructuredQName function);
}
