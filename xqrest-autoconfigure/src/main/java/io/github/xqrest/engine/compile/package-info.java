/** Puts the parts of the engine together: compiling, linking and calling. */
@NullMarked
package io.github.xqrest.engine.compile;

import org.jspecify.annotations.NullMarked;
