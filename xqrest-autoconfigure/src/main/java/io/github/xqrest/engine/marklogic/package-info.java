/** The MarkLogic dialect of XQuery: its syntax and its mutable maps. */
@NullMarked
package io.github.xqrest.engine.marklogic;

import org.jspecify.annotations.NullMarked;
