/** The XQuery modules that xqrest provides, and the way to add Java methods to them. */
@NullMarked
package io.github.xqrest.functions;

import org.jspecify.annotations.NullMarked;
