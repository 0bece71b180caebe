/** Concurrency control: snapshot reads, multi-granularity two-phase locking, and retry after a conflict. */
@NullMarked
package io.github.xqrest.store.isolation;

import org.jspecify.annotations.NullMarked;
