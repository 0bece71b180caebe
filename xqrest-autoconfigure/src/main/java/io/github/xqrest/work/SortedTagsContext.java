package io.github.xqrest.work;

import io.micrometer.common.KeyValue;
import io.micrometer.common.KeyValues;
import io.micrometer.observation.Observation;
import org.jspecify.annotations.Nullable;

/** Keeps the tags sorted. Micrometer's own context has them in a map, and sorts them each time a handler asks. */
final class SortedTagsContext extends Observation.Context {
    private volatile KeyValues tags;

    SortedTagsContext(KeyValues tags) {
        this.tags = tags;
    }

    @Override
    public KeyValues getLowCardinalityKeyValues() {
        return tags;
    }

    @Override
    public @Nullable KeyValue getLowCardinalityKeyValue(String key) {
        return tags.stream().filter(tag -> tag.getKey().equals(key)).findFirst().orElse(null);
    }

    @Override
    public synchronized Observation.Context addLowCardinalityKeyValue(KeyValue tag) {
        tags = tags.and(tag);
        return this;
    }

    @Override
    public synchronized Observation.Context removeLowCardinalityKeyValue(String key) {
        tags = KeyValues.of(
                tags.stream().filter(tag -> !tag.getKey().equals(key)).toList());
        return this;
    }
}
