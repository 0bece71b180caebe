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

/**
 * Limits the total time of an outgoing request, since a client's read timeout is shared by all requests and a slow server can stay
 * within it forever. At expiry, a timer interrupts the sending thread and closes the response body. The sending thread must both create
 * and close this object.
 */
final class RequestTimer implements AutoCloseable {
    private static final ScheduledThreadPoolExecutor TIMER = timer();

    private final Thread waiting = Thread.currentThread();
    private final ScheduledFuture<?> alarm;
    private @Nullable InputStream body;
    private boolean expired;
    private boolean closed;

    RequestTimer(Duration timeout) {
        this.alarm = TIMER.schedule(this::expire, timeout.toNanos(), TimeUnit.NANOSECONDS);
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

    private synchronized void expire() {
        if (!closed) {
            expired = true;
            waiting.interrupt();
            closeBody();
        }
    }

    /** Closes the body at expiry too, because Java 17 keeps waiting for a body when the thread is interrupted. */
    synchronized void closeOnExpiry(InputStream opened) {
        body = opened;
        if (expired) {
            closeBody();
        }
    }

    private void closeBody() {
        try {
            if (body != null) {
                body.close();
            }
        } catch (IOException failure) {
            LoggerFactory.getLogger(RequestTimer.class).debug("A response could not be closed", failure);
        }
    }

    synchronized boolean hasExpired() {
        return expired;
    }

    /** Clears the timer's interrupt, because H2 closes its file when an interrupted thread uses it. */
    @Override
    public synchronized void close() {
        closed = true;
        alarm.cancel(false);
        if (expired) {
            Thread.interrupted();
        }
    }
}
