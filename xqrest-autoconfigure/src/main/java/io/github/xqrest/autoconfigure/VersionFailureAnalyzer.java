package io.github.xqrest.autoconfigure;

import java.util.stream.Stream;
import net.sf.saxon.Version;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;

/** Names the library whose version does not fit. Another minor release of Saxon may work, so it is blamed only after a linkage error. */
class VersionFailureAnalyzer extends AbstractFailureAnalyzer<Throwable> implements Ordered {

    @Override
    protected @Nullable FailureAnalysis analyze(Throwable rootFailure, Throwable cause) {
        VersionCheck.Conflict conflict = findCause(rootFailure, VersionCheck.Conflict.class);
        LinkageError missing = findCause(rootFailure, LinkageError.class);
        if (conflict == null
                && missing != null
                && isOurs(missing)
                && !Version.getProductVersion().equals(VersionCheck.SAXON)) {
            conflict = VersionCheck.otherSaxon();
        }
        return conflict == null ? null : new FailureAnalysis(conflict.getMessage(), conflict.remedy, rootFailure);
    }

    private static boolean isOurs(LinkageError error) {
        return Stream.of(error.getStackTrace())
                .anyMatch(frame -> frame.getClassName().startsWith("io.github.xqrest."));
    }

    /** Runs before Boot's own analyzer, which would name only the method. */
    @Override
    public int getOrder() {
        return 0;
    }
}
