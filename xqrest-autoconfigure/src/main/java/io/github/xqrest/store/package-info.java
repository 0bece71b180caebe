/** The interfaces and values of the document store. Only the auto-configuration imports the packages below this one. */
@NullMarked
package io.github.xqrest.store;

import org.jspecify.annotations.NullMarked;
