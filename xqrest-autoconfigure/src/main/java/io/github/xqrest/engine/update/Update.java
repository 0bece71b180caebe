package io.github.xqrest.engine.update;

import net.sf.saxon.om.NodeInfo;

/**
 * An entry of the pending update list.
 *
 * @param sequential whether the update builds on the earlier updates, as eXist's statements do, and so conflicts with none of them
 */
record Update(NodeInfo target, Change change, UpdateSite site, boolean sequential) {
    Update at(NodeInfo otherTarget) {
        return new Update(otherTarget, change, site, sequential);
    }
}
