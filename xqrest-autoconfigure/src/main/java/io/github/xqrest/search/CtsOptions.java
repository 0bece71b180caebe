package io.github.xqrest.search;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the options of MarkLogic's {@code cts:} functions, which are strings such as {@code limit=10}. */
public final class CtsOptions {
    private CtsOptions() {}

    /** Returns what follows the name and its equals sign, or null if no option has the name. */
    public static @Nullable String setting(List<String> options, String name) {
        return options.stream()
                .filter(option -> option.startsWith(name + "="))
                .map(option -> option.substring(name.length() + 1))
                .findFirst()
                .orElse(null);
    }
}
