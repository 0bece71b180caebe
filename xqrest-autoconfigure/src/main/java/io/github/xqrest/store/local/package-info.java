/** The local folder, in which an instance keeps data that it has derived from the database. */
@NullMarked
package io.github.xqrest.store.local;

import org.jspecify.annotations.NullMarked;
