/** Puts the parts of the store together. No other package knows them all. */
@NullMarked
package io.github.xqrest.store.jdbc;

import org.jspecify.annotations.NullMarked;
