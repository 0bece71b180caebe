/** One unit of work: its transaction, deadline, pending updates and results. Knows no HTTP. */
@NullMarked
package io.github.xqrest.work;

import org.jspecify.annotations.NullMarked;
