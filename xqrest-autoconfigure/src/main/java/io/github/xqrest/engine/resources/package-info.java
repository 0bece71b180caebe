/** The module roots, the resource policy, and what a URI names. */
@NullMarked
package io.github.xqrest.engine.resources;

import org.jspecify.annotations.NullMarked;
