/** Describes the routes as OpenAPI 3.1. */
@NullMarked
package io.github.xqrest.openapi;

import org.jspecify.annotations.NullMarked;
