package io.github.xqrest.functions.web;

import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.DurationValue;
import org.jspecify.annotations.Nullable;

/** How long a cookie lasts. */
public final class CookieAge {
    private CookieAge() {}

    /** Of an {@code xs:duration}, from now on. Without one it is -1, which ends with the browser's session. */
    public static long inSeconds(@Nullable Item duration) {
        if (!(duration instanceof DurationValue age)) {
            return -1;
        }
        OffsetDateTime now = OffsetDateTime.now(ZoneOffset.UTC);
        return Duration.between(now, now.plusMonths(age.getTotalMonths())).getSeconds()
                + age.getTotalSeconds().longValue();
    }
}
