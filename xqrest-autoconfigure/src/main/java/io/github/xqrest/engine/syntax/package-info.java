/** Parses what every module may use. */
@NullMarked
package io.github.xqrest.engine.syntax;

import org.jspecify.annotations.NullMarked;
