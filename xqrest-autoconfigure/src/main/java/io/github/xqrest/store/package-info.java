/** Documents, search and SQL on the application's DataSource. */
@NullMarked
package io.github.xqrest.store;

import org.jspecify.annotations.NullMarked;
