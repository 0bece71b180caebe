package io.github.xqrest.roxy;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.exchange.Exchange;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/** The values and choices that a controller leaves for its view and layout. */
final class Model {
    private static final List<String> ALL_FORMATS = List.of("html", "xml", "json", "text");

    private MutableMap values = new MutableMap();

    /** Holds the chosen views by format. An empty value turns the view off, as it does for layouts. */
    private final Map<String, Optional<String>> views = new HashMap<>();

    private final Map<String, Optional<String>> layouts = new HashMap<>();
    private final Map<String, String> formats = new HashMap<>();

    static Model of(Exchange exchange) {
        return exchange.attachment(Model.class, Model::new);
    }

    MutableMap values() {
        return values;
    }

    <T> T with(MutableMap other, Supplier<T> work) {
        MutableMap own = values;
        values = other;
        try {
            return work.get();
        } finally {
            values = own;
        }
    }

    void useView(@Nullable String name, List<String> forFormats) {
        orAll(forFormats).forEach(format -> views.putIfAbsent(format, Optional.ofNullable(name)));
    }

    void useLayout(@Nullable String name, List<String> forFormats) {
        orAll(forFormats).forEach(format -> layouts.putIfAbsent(format, Optional.ofNullable(name)));
    }

    void renderAs(String format, List<String> forFormats) {
        orAll(forFormats).forEach(requested -> formats.put(requested, format));
    }

    String format(String requested) {
        return formats.getOrDefault(requested, requested);
    }

    Optional<String> view(String format, String fallback) {
        return views.getOrDefault(format, Optional.of(fallback));
    }

    Optional<String> layout(String format, @Nullable String fallback) {
        return layouts.getOrDefault(format, Optional.ofNullable(fallback));
    }

    GroundedValue allValues() {
        return values.entries().values().stream().reduce(Values.EMPTY, Values::concat);
    }

    private static List<String> orAll(List<String> formats) {
        return formats.isEmpty() ? ALL_FORMATS : formats;
    }
}
