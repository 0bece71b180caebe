/** Views, templates and their tags. */
@NullMarked
package io.github.xqrest.views;

import org.jspecify.annotations.NullMarked;
