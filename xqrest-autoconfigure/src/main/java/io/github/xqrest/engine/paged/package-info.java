/** Large trees as read-only tables outside the heap, behind Saxon's tree model. */
@NullMarked
package io.github.xqrest.engine.paged;

import org.jspecify.annotations.NullMarked;
