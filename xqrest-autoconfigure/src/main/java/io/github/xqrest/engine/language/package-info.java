/** Collations, and the names of dates and numbers, from ICU. */
@NullMarked
package io.github.xqrest.engine.language;

import org.jspecify.annotations.NullMarked;
