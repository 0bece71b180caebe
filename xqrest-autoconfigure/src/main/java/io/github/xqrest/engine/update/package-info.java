/** Pending updates, and applying them to a tree. Trees are immutable, so that builds a new one. */
@NullMarked
package io.github.xqrest.engine.update;

import org.jspecify.annotations.NullMarked;
