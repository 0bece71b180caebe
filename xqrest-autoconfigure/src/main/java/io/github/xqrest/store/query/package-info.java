/** Runs a structured query, in SQL where the indexes can answer it and otherwise in memory. */
@NullMarked
package io.github.xqrest.store.query;

import org.jspecify.annotations.NullMarked;
