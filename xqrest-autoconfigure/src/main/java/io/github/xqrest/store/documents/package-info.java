/** The rows of documents, the write set of a transaction, and the cache of parsed trees. */
@NullMarked
package io.github.xqrest.store.documents;

import org.jspecify.annotations.NullMarked;
