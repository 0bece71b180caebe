/** The front end for XQuerrail: its routes, controllers, interceptors and libraries. */
@NullMarked
package io.github.xqrest.xquerrail;

import org.jspecify.annotations.NullMarked;
