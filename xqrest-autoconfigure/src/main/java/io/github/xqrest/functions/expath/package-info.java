/** The EXPath modules. */
@NullMarked
package io.github.xqrest.functions.expath;

import org.jspecify.annotations.NullMarked;
