/** The front end for dscape/rewrite's route files, and for MarkLogic's URL rewriters. */
@NullMarked
package io.github.xqrest.rewrite;

import org.jspecify.annotations.NullMarked;
