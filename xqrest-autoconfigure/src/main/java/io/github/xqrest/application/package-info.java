/** Loads and reloads the application: its front ends, routes and interceptors. */
@NullMarked
package io.github.xqrest.application;

import org.jspecify.annotations.NullMarked;
