/** Properties and wiring. */
@NullMarked
package io.github.xqrest.autoconfigure;

import org.jspecify.annotations.NullMarked;
