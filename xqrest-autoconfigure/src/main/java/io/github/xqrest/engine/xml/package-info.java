/** Parsing, building and serializing trees. */
@NullMarked
package io.github.xqrest.engine.xml;

import org.jspecify.annotations.NullMarked;
