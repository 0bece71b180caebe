/** The front end for Roxy: its rewrite rules, controllers, views and layouts. */
@NullMarked
package io.github.xqrest.roxy;

import org.jspecify.annotations.NullMarked;
