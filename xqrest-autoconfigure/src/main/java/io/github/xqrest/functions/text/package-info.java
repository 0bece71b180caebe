/** Running full-text queries on the items of a request, and remembering what has matched. */
@NullMarked
package io.github.xqrest.functions.text;

import org.jspecify.annotations.NullMarked;
