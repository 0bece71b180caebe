package io.github.xqrest.functions.common;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.functions.Binaries;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Base64;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.GroundedValue;
import org.springframework.util.StringUtils;

/** The bodies of small functions that several vendors have. */
public final class Utilities {
    public static final SecureRandom RANDOM = new SecureRandom();

    private static final long POLL_INTERVAL_NANOS = Duration.ofMillis(20).toNanos();

    private Utilities() {}

    /** Sleeps in short intervals, so that the deadline can stop the query meanwhile. */
    public static void sleep(Call call) {
        long length = TimeUnit.MILLISECONDS.toNanos(call.longValue(0, 0));
        long start = System.nanoTime();
        while (System.nanoTime() - start < length) {
            LockSupport.parkNanos(Math.min(POLL_INTERVAL_NANOS, length - (System.nanoTime() - start)));
            Watchdog.unwindIfStopped();
        }
    }

    public static GroundedValue uuid(Call call) {
        return Values.string(UUID.randomUUID().toString());
    }

    public static GroundedValue base64Encode(Call call) {
        return Values.string(Base64.getEncoder().encodeToString(Binaries.orText(call.item(0))));
    }

    public static GroundedValue arrayValues(Call call) {
        return Values.flat(((ArrayItem) call.item(0)).members());
    }

    public static GroundedValue toBase(Call call) {
        return Values.string(Long.toUnsignedString(call.longValue(0, 0), base(call)));
    }

    private static int base(Call call) {
        long base = call.longValue(1, 0);
        if (base < Character.MIN_RADIX || base > Character.MAX_RADIX) {
            throw QueryException.of("convert:base", "The base is from 2 to 36, not " + base + ".");
        }
        return (int) base;
    }

    public static GroundedValue fromBase(Call call) {
        try {
            return Values.integer(call.string(0).isEmpty() ? 0 : Long.parseUnsignedLong(call.string(0), base(call)));
        } catch (NumberFormatException invalid) {
            throw QueryException.of(
                    "convert:integer",
                    "This is no number of 64 bits in base " + base(call) + ": " + StringUtils.truncate(call.string(0)));
        }
    }

    public static GroundedValue intersperse(Call call) {
        return Values.sequence(Values.items(call.value(0)).stream()
                .flatMap(item -> Stream.concat(Values.items(call.value(1)).stream(), Stream.of(item)))
                .skip(call.value(1).getLength())
                .toList());
    }

    public static GroundedValue characters(Call call) {
        return Values.strings(
                call.string(0).codePoints().mapToObj(Character::toString).toList());
    }
}
