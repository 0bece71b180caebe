/** Stopping a query that takes too much. */
@NullMarked
package io.github.xqrest.engine.limits;

import org.jspecify.annotations.NullMarked;
