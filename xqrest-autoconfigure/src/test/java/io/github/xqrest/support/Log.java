package io.github.xqrest.support;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import java.util.List;
import org.slf4j.LoggerFactory;

/** What one logger says while some work runs. */
public final class Log {
    private Log() {}

    public static List<String> of(String name, Runnable work) {
        return of(name, "", work);
    }

    /** Only what it says on the threads whose names start so. */
    public static List<String> of(String name, String threads, Runnable work) {
        Logger logger = (Logger) LoggerFactory.getLogger(name);
        Level before = logger.getLevel();
        ListAppender<ILoggingEvent> events = new ListAppender<>() {
            @Override
            protected void append(ILoggingEvent event) {
                if (event.getThreadName().startsWith(threads)) {
                    super.append(event);
                }
            }
        };
        events.start();
        logger.addAppender(events);
        logger.setLevel(Level.DEBUG);
        try {
            work.run();
        } finally {
            logger.setLevel(before);
            logger.detachAppender(events);
        }
        return events.list.stream().map(ILoggingEvent::getFormattedMessage).toList();
    }
}
