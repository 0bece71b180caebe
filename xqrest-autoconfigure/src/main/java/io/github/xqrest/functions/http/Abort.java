package io.github.xqrest.functions.http;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Ends an exchange when its time is up. A client has one read time-out for all, and a server can stay within that forever. */
final class Abort implements AutoCloseable {
    private static final ScheduledThreadPoolExecutor TIMER = timer();

    private final Thread waiting = Thread.currentThread();
    private final ScheduledFuture<?> alarm;
    private @Nullable InputStream body;
    private boolean fired;
    private boolean closed;

    Abort(Duration timeout) {
        this.alarm = TIMER.schedule(this::fire, timeout.toNanos(), TimeUnit.NANOSECONDS);
    }

    private static ScheduledThreadPoolExecutor timer() {
        CustomizableThreadFactory threads = new CustomizableThreadFactory("xqrest-http-");
        threads.setDaemon(true);
        ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, threads);
        timer.setRemoveOnCancelPolicy(true);
        timer.setKeepAliveTime(1, TimeUnit.MINUTES);
        timer.allowCoreThreadTimeOut(true);
        return timer;
    }

    private synchronized void fire() {
        if (!closed) {
            fired = true;
            waiting.interrupt();
            closeBody();
        }
    }

    /** Java 17 goes on waiting for a body when it is interrupted. */
    synchronized void alsoClose(InputStream opened) {
        body = opened;
        if (fired) {
            closeBody();
        }
    }

    private void closeBody() {
        try {
            if (body != null) {
                body.close();
            }
        } catch (IOException failure) {
            LoggerFactory.getLogger(Abort.class).debug("A response could not be closed", failure);
        }
    }

    synchronized boolean hasFired() {
        return fired;
    }

    /** An interrupt that stayed would make H2 close its file. */
    @Override
    public synchronized void close() {
        closed = true;
        alarm.cancel(false);
        if (fired) {
            Thread.interrupted();
        }
    }
}
