/** The interfaces and values of the document store. No other package of the store is imported from outside it. */
@NullMarked
package io.github.xqrest.store;

import org.jspecify.annotations.NullMarked;
