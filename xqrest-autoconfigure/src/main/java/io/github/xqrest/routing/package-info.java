/** Routes, the route table, and the choice of a route for a request. */
@NullMarked
package io.github.xqrest.routing;

import org.jspecify.annotations.NullMarked;
