/** What differs between the databases, the schema with its migrations, and the thread for background maintenance. */
@NullMarked
package io.github.xqrest.store.sql;

import org.jspecify.annotations.NullMarked;
