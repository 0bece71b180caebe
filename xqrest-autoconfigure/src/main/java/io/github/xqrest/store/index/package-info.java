/** The indexes of stored documents: their tables, and building them. */
@NullMarked
package io.github.xqrest.store.index;

import org.jspecify.annotations.NullMarked;
