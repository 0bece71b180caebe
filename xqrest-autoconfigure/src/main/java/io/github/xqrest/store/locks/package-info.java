/** The locks by which transactions that may write end as if they had run one after another. */
@NullMarked
package io.github.xqrest.store.locks;

import org.jspecify.annotations.NullMarked;
