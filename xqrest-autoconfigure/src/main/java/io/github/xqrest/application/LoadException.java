package io.github.xqrest.application;

/** The XQuery application has problems. The message lists them all. */
@SuppressWarnings("serial")
public final class LoadException extends RuntimeException {
    LoadException(Application application) {
        super(application.report());
    }
}
