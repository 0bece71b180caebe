/** Pending updates, and applying them to a tree. Trees are immutable, so applying updates builds a new tree. */
@NullMarked
package io.github.xqrest.engine.update;

import org.jspecify.annotations.NullMarked;
