/** Compiles and calls XQuery and XSLT on Saxon: dialects, effects, deadlines and the resource policy. Knows no HTTP. */
@NullMarked
package io.github.xqrest.engine;

import org.jspecify.annotations.NullMarked;
