/** The jobs of this instance: their queue, their schedules and their results. */
@NullMarked
package io.github.xqrest.jobs.queue;

import org.jspecify.annotations.NullMarked;
