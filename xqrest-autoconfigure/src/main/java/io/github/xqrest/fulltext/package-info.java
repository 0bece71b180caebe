/** Full text in memory: splitting text into words, the query model of all notations, matching, scoring and marking. */
@NullMarked
package io.github.xqrest.fulltext;

import org.jspecify.annotations.NullMarked;
