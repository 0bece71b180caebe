/** The little Java that the catalogue needs. The application itself is in {@code src/main/resources/xquery}. */
@NullMarked
package io.github.xqrest.sample;

import org.jspecify.annotations.NullMarked;
