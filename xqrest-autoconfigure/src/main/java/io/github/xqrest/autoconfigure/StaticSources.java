package io.github.xqrest.autoconfigure;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.web.WebProperties;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.ResourcePatternResolver;

/** Makes Spring serve static files uncached and from the source folders, so that edits show at once, as XQuery edits do. */
record StaticSources(ResourcePatternResolver resolver) implements BeanPostProcessor {

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof WebProperties web) {
            WebProperties.Resources resources = web.getResources();
            resources.setStaticLocations(Stream.of(resources.getStaticLocations())
                    .flatMap(this::withSourcesFirst)
                    .toArray(String[]::new));
            resources.getCache().getCachecontrol().setNoStore(true);
            resources.getChain().setCache(false);
        }
        return bean;
    }

    private Stream<String> withSourcesFirst(String location) {
        try {
            List<String> locations = new ArrayList<>();
            for (Resource folder : ModuleLocations.sourcesOf(location, resolver)) {
                locations.add(folder.getFile().toURI().toString());
            }
            return Stream.concat(locations.stream(), Stream.of(location));
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }
}
