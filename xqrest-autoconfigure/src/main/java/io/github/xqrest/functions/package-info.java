/** The functions of xqrest's own namespace, and the way to add Java methods. Subpackages hold the other modules. */
@NullMarked
package io.github.xqrest.functions;

import org.jspecify.annotations.NullMarked;
