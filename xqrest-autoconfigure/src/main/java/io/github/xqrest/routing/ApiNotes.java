package io.github.xqrest.routing;

import java.util.Collections;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The details that a route's author adds for API documents, beyond what the route's types tell.
 *
 * @param responses the responses by status
 */
public record ApiNotes(boolean hidden, Body request, SortedMap<Integer, Body> responses) {

    public static final ApiNotes NONE = new ApiNotes(false, Body.UNKNOWN, Collections.emptySortedMap());

    /**
     * @param schema JSON Schema, as maps and lists
     * @param examples the examples by media type
     */
    public record Body(String description, @Nullable Object schema, Map<String, Object> examples) {
        public static final Body UNKNOWN = new Body("", null, Map.of());

        public Body and(Body more) {
            Map<String, Object> all = new TreeMap<>(examples);
            all.putAll(more.examples);
            return new Body(
                    more.description.isEmpty() ? description : more.description,
                    more.schema == null ? schema : more.schema,
                    all);
        }
    }
}
