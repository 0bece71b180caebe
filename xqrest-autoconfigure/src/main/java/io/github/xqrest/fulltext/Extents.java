package io.github.xqrest.fulltext;

/** Is told which node numbers each element or JSON property covers. The numbers count all nodes of a tree in document order. */
public interface Extents {
    /**
     * Returns a handle for {@link #end}.
     *
     * @param name {@code {namespace}name}
     * @param offset the number of characters before it
     */
    int start(String name, int node, int offset);

    /** @param node the number of the first node after it */
    void end(int handle, int node, int offset);
}
