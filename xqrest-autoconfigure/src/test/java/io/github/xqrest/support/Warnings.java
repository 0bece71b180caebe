package io.github.xqrest.support;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.core.AppenderBase;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Keeps the warnings and errors of all test servers in this process, which is where a 500 has its cause. */
public final class Warnings extends AppenderBase<ILoggingEvent> {
    private static final List<String> LINES = Collections.synchronizedList(new ArrayList<>());

    @Override
    protected void append(ILoggingEvent event) {
        // These threads belong to no request, and warn at moments that no test chooses.
        boolean inBackground = event.getThreadName().matches("HikariPool.*|xqrest-store");
        if (event.getLevel().isGreaterOrEqual(Level.WARN) && !inBackground) {
            IThrowableProxy thrown = event.getThrowableProxy();
            LINES.add(event.getFormattedMessage() + (thrown == null ? "" : " " + thrown.getMessage()));
        }
    }

    static int count() {
        return LINES.size();
    }

    static String since(int count) {
        synchronized (LINES) {
            return String.join("\n", LINES.subList(count, LINES.size()));
        }
    }
}
