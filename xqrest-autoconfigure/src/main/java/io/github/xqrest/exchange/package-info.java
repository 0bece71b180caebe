/** One request and its reply, as XQuery code sees them. */
@NullMarked
package io.github.xqrest.exchange;

import org.jspecify.annotations.NullMarked;
