package io.github.xqrest.engine.index;

import net.sf.saxon.om.TreeInfo;
import org.jspecify.annotations.Nullable;

/** A full-text query that the store's index of words can look up. */
public interface TextLookup {
    /**
     * Returns node numbers in ascending order, such that each matching node of the tree has one of them within it. Returns null if the
     * index cannot tell.
     */
    int @Nullable [] nodesIn(TreeInfo tree);
}
