/** MarkLogic's modules. */
@NullMarked
package io.github.xqrest.functions.marklogic;

import org.jspecify.annotations.NullMarked;
