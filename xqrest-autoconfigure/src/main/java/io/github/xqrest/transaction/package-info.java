/** Spring's transactions and the application's own SQL. Nothing here needs the document store. */
@NullMarked
package io.github.xqrest.transaction;

import org.jspecify.annotations.NullMarked;
