package io.github.xqrest.engine.update;

import net.sf.saxon.om.NodeInfo;

/**
 * An entry of the pending list.
 *
 * @param sequential whether it builds on the updates before it, as eXist's statements do, and so conflicts with none
 */
record Update(NodeInfo target, Change change, UpdateSite site, boolean sequential) {
    Update at(NodeInfo otherTarget) {
        return new Update(otherTarget, change, site, sequential);
    }
}
