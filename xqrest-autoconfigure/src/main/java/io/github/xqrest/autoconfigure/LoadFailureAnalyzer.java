package io.github.xqrest.autoconfigure;

import io.github.xqrest.application.LoadException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Shows the problems of the XQuery application in place of a stack trace. */
class LoadFailureAnalyzer extends AbstractFailureAnalyzer<LoadException> {
    @Override
    protected FailureAnalysis analyze(Throwable rootFailure, LoadException cause) {
        return new FailureAnalysis(
                cause.getMessage(),
                "Correct these files. To serve what does load in the meantime, set xqrest.on-error=skip.",
                cause);
    }
}
