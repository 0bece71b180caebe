package io.github.xqrest.engine;

import org.springframework.util.ClassUtils;

/** ICU4J is large, so an application may exclude it. Code that needs it asks here first. */
public final class Icu {
    private static final boolean PRESENT = ClassUtils.isPresent("com.ibm.icu.util.ULocale", Icu.class.getClassLoader());

    private Icu() {}

    /** @param purpose the feature that needs ICU4J, as the subject of the error message */
    public static void require(String purpose) {
        if (!PRESENT) {
            throw QueryException.of(
                    "xqrest:unsupported", purpose + " needs ICU4J. Do not exclude com.ibm.icu:icu4j from the starter.");
        }
    }
}
