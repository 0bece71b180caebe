/** Parses what every module may use. Saxon's parser is extended by overriding, so each job is one subclass of the one before. */
@NullMarked
package io.github.xqrest.engine.syntax;

import org.jspecify.annotations.NullMarked;
