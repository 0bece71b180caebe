package io.github.xqrest.autoconfigure;

import io.github.xqrest.store.Schema;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Explains why the store refuses its database. */
class DatabaseFailureAnalyzer extends AbstractFailureAnalyzer<Schema.UnsuitableDatabaseException> {
    @Override
    protected FailureAnalysis analyze(Throwable rootFailure, Schema.UnsuitableDatabaseException cause) {
        return new FailureAnalysis(
                cause.getMessage(),
                "If the application needs no document store, set xqrest.store.enabled=false.",
                cause);
    }
}
