/** The compatibility profiles: where code is to answer as it does on another engine. */
@NullMarked
package io.github.xqrest.compatibility;

import org.jspecify.annotations.NullMarked;
