/** The vocabulary of the engine: values, names, errors, problems and libraries. Uses none of the packages below it. */
@NullMarked
package io.github.xqrest.engine;

import org.jspecify.annotations.NullMarked;
