/** What an application brings from another engine beside its modules: eXist's packages, and files that name an engine. */
@NullMarked
package io.github.xqrest.packages;

import org.jspecify.annotations.NullMarked;
