/** BaseX's modules. */
@NullMarked
package io.github.xqrest.functions.basex;

import org.jspecify.annotations.NullMarked;
