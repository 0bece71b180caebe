/** Validation against XML Schema and DTDs, on the JDK's validator. */
@NullMarked
package io.github.xqrest.functions.validation;

import org.jspecify.annotations.NullMarked;
