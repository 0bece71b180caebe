package io.github.xqrest.engine.xml;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** Reaches fields for which Saxon has no method. */
final class SaxonFields {
    private SaxonFields() {}

    static VarHandle of(Class<?> owner, String name, Class<?> type) {
        try {
            return MethodHandles.privateLookupIn(owner, MethodHandles.lookup()).findVarHandle(owner, name, type);
        } catch (ReflectiveOperationException otherSaxon) {
            throw new IllegalStateException(otherSaxon);
        }
    }
}
