/** What differs between the databases, and statements with their values. */
@NullMarked
package io.github.xqrest.store.sql;

import org.jspecify.annotations.NullMarked;
