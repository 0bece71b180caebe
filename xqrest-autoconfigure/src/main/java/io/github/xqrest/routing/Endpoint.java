package io.github.xqrest.routing;

import io.github.xqrest.engine.Origin;
import java.util.List;
import java.util.Set;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/**
 * A route as listings and API documents show it.
 *
 * @param methods empty for all
 * @param operation the inputs and outputs; null if the path is a pattern and not a template
 */
public record Endpoint(
        String path,
        Set<String> methods,
        String handler,
        Origin origin,
        @Nullable Operation operation) {
    public Endpoint(String path, Set<String> methods, String handler, Origin origin) {
        this(path, methods, handler, origin, null);
    }

    /** @param documentation an xqDoc comment, or empty */
    public record Operation(
            String documentation,
            List<Input> inputs,
            List<String> consumes,
            List<String> produces,
            SequenceType result,
            List<String> roles,
            ApiNotes notes) {}

    /** @param variable the function parameter that the input is bound to */
    public record Input(Source source, String name, String variable, SequenceType type, List<String> defaults) {}

    public enum Source {
        PATH,
        QUERY,
        FORM,
        HEADER,
        COOKIE,
        BODY
    }
}
