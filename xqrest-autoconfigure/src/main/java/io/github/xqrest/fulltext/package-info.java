/** Splits text into words, and finds them again for snippets and highlights. */
@NullMarked
package io.github.xqrest.fulltext;

import org.jspecify.annotations.NullMarked;
