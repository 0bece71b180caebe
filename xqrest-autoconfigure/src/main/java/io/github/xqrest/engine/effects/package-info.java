/** Finds the code that has effects, and keeps the optimizer from dropping or reordering it. */
@NullMarked
package io.github.xqrest.engine.effects;

import org.jspecify.annotations.NullMarked;
