/** The Lucene indexes in the local folder, and what a transaction may take from them. */
@NullMarked
package io.github.xqrest.store.fulltext;

import org.jspecify.annotations.NullMarked;
