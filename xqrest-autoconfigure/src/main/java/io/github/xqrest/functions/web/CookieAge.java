package io.github.xqrest.functions.web;

import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.DurationValue;
import org.jspecify.annotations.Nullable;

/** Computes the Max-Age of a cookie. */
public final class CookieAge {
    private CookieAge() {}

    /** Converts an {@code xs:duration} that starts now. Returns -1, which means a session cookie, for anything else. */
    public static long inSeconds(@Nullable Item duration) {
        if (!(duration instanceof DurationValue age)) {
            return -1;
        }
        OffsetDateTime now = OffsetDateTime.now(ZoneOffset.UTC);
        return Duration.between(now, now.plusMonths(age.getTotalMonths())).getSeconds()
                + age.getTotalSeconds().longValue();
    }
}
