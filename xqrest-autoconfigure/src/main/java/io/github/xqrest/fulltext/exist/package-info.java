/** eXist's index configurations and Lucene's query syntax, in terms of the one query model. */
@NullMarked
package io.github.xqrest.fulltext.exist;

import org.jspecify.annotations.NullMarked;
