package io.github.xqrest.support;

import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.functions.XQueryFunction;
import java.util.concurrent.TimeUnit;
import org.springframework.test.util.ReflectionTestUtils;

/** Lets a query choose where its time runs out. Under a short limit, a busy machine would stop it before that place. */
public class Deadlines {
    /** Moves the deadline of the calling request forward. The real watchdog does the rest. */
    @XQueryFunction
    public static void leaveMillis(int millis) {
        ReflectionTestUtils.setField(
                Deadline.current(), "endsAt", System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis));
    }
}
