/** Listings of folders and collections, and the versions by which cached listings are validated. */
@NullMarked
package io.github.xqrest.store.collections;

import org.jspecify.annotations.NullMarked;
