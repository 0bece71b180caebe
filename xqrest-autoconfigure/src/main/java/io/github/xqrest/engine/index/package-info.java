/** Finds the paths that an index can answer, and narrows them. Saxon still tests each predicate as written. */
@NullMarked
package io.github.xqrest.engine.index;

import org.jspecify.annotations.NullMarked;
