package io.github.xqrest.engine.update;

import io.github.xqrest.engine.Call;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceResolver;
import net.sf.saxon.value.ObjectValue;

/**
 * The static context of an updating expression.
 *
 * @param preserve whether copied elements keep the namespaces that they do not use
 * @param inherit whether elements inherit the namespaces of a new parent
 * @param namespaces resolves a new name that is given as a string
 */
public record UpdateSite(boolean preserve, boolean inherit, NamespaceResolver namespaces) {
    static final UpdateSite DEFAULT = new UpdateSite(true, true, NamespaceMap.emptyMap());

    /** Returns the site, which the parser passes as the first argument. */
    static UpdateSite of(Call call) {
        return (UpdateSite) ((ObjectValue<?>) call.item(0)).getObject();
    }
}
