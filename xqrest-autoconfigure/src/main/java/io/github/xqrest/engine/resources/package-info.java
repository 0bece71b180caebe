/** The module roots, the resource policy, and the resolution of URIs. */
@NullMarked
package io.github.xqrest.engine.resources;

import org.jspecify.annotations.NullMarked;
