package io.github.xqrest.autoconfigure;

import io.github.xqrest.store.Schema;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Explains why a store of a later format is refused. */
class StoreFormatFailureAnalyzer extends AbstractFailureAnalyzer<Schema.TooNewException> {
    @Override
    protected FailureAnalysis analyze(Throwable rootFailure, Schema.TooNewException cause) {
        return new FailureAnalysis(
                cause.getMessage(), "Use the release of xqrest that wrote the store, or a later one.", cause);
    }
}
