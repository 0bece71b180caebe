package io.github.xqrest.support;

import io.github.xqrest.functions.XQueryFunction;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Lets a test decide how requests overlap. Its pure methods do not count as effects outside the transaction. */
public class Meetings {
    private static final Map<String, CountDownLatch> SIGNALS = new ConcurrentHashMap<>();
    private static final AtomicInteger CALLS = new AtomicInteger();

    private static CountDownLatch latch(String name) {
        return SIGNALS.computeIfAbsent(name, key -> new CountDownLatch(1));
    }

    @XQueryFunction(pure = true)
    public static boolean signal(String name) {
        latch(name).countDown();
        return true;
    }

    /** False if the signal does not come. */
    @XQueryFunction(pure = true)
    public static boolean await(String name) throws InterruptedException {
        return latch(name).await(Patience.FOR_A_CONDITION.toSeconds(), TimeUnit.SECONDS);
    }

    /** Makes some orders of events likelier. What a test expects has to hold in every order. */
    @XQueryFunction(pure = true)
    public static int pause(int millis) throws InterruptedException {
        Thread.sleep(millis);
        return 0;
    }

    /** An effect that no rollback undoes. Returns how many there have been. */
    @XQueryFunction
    public static int notifySomeone() {
        return CALLS.incrementAndGet();
    }
}
