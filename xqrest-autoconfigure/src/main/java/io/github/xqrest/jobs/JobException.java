package io.github.xqrest.jobs;

import org.jspecify.annotations.Nullable;

/** Thrown when a job has failed or cannot run. The message includes the XQuery stack. */
@SuppressWarnings("serial")
public final class JobException extends RuntimeException {

    JobException(String message, @Nullable Throwable cause) {
        super(message, cause, false, false);
    }
}
