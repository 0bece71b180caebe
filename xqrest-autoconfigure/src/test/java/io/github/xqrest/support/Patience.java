package io.github.xqrest.support;

import java.time.Duration;
import java.util.concurrent.Callable;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ThrowingRunnable;

/** The bounds on all waiting in tests. They end a test that hangs, and are too long for a busy machine to reach. */
public final class Patience {
    /** The time limit of a test server, unless the test names another. */
    public static final Duration FOR_A_QUERY = Duration.ofMinutes(5);

    /** It is longer than the server's limit, so that a late query gets the server's answer. */
    static final Duration FOR_AN_ANSWER = FOR_A_QUERY.plusMinutes(1);

    public static final Duration FOR_A_CONDITION = Duration.ofMinutes(3);

    private Patience() {}

    /** Polls on the test's own thread, starting at once. */
    public static ConditionFactory await() {
        return Awaitility.await()
                .pollInSameThread()
                .dontCatchUncaughtExceptions()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .atMost(FOR_A_CONDITION);
    }

    /** Repeats the assertion until it holds. */
    public static void eventually(ThrowingRunnable assertion) {
        await().untilAsserted(assertion);
    }

    /** Repeats the request for as long as it gets 503, and returns the first other answer. */
    public static Answer onceAvailable(Callable<Answer> request) {
        return await().until(request, answer -> answer.status() != 503);
    }
}
