/** The functions of xqrest's own namespace, and the way to add Java methods. Other modules lie below. */
@NullMarked
package io.github.xqrest.functions;

import org.jspecify.annotations.NullMarked;
