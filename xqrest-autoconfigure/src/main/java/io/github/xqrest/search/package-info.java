/** Query text, search options, results and snippets, for the REST API and for functions. */
@NullMarked
package io.github.xqrest.search;

import org.jspecify.annotations.NullMarked;
