/** The unit of work, with its deadline, pending updates, participants and retries. This package knows no HTTP. */
@NullMarked
package io.github.xqrest.work;

import org.jspecify.annotations.NullMarked;
