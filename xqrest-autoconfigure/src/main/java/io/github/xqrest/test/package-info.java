/** A test slice for XQuery routes. */
@NullMarked
package io.github.xqrest.test;

import org.jspecify.annotations.NullMarked;
