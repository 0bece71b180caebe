package io.github.xqrest.autoconfigure;

import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.resources.ResourcePolicy;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.ResourcePatternResolver;

/** Turns {@code xqrest.locations} into module roots, and finds {@code xqrest.catalogs}. */
final class ModuleLocations {
    static final String DEFAULT = "classpath:/xquery/";

    private static final Logger log = LoggerFactory.getLogger(ModuleLocations.class);
    private static final Map<String, String> SOURCES =
            Map.of("/target/classes/", "/src/main/resources/", "/build/resources/main/", "/src/main/resources/");

    private ModuleLocations() {}

    /** @param preferSources whether to use a folder's sources in place of the build's copy, so that edits show at once */
    static ModuleRoots resolve(List<String> locations, ResourcePatternResolver resolver, boolean preferSources)
            throws IOException {
        List<Resource> roots = new ArrayList<>();
        for (String location : locations) {
            List<Resource> found = find(location.replaceFirst("/?$", "/"), resolver);
            if (found.isEmpty() && !location.equals(DEFAULT)) {
                throw new InvalidConfigurationPropertyValueException(
                        "xqrest.locations", location, "There is no such folder.");
            }
            if (found.isEmpty()) {
                log.warn(
                        "There is no XQuery to serve. Put modules into src/main/resources/xquery/, or set xqrest.locations.");
            }
            for (Resource root : found) {
                roots.add(preferSources && root.isFile() ? sourceOf(root) : root);
            }
        }
        return new ModuleRoots(roots);
    }

    static List<URI> catalogs(List<String> locations, ResourcePatternResolver resolver) throws IOException {
        List<URI> catalogs = new ArrayList<>();
        for (String location : locations) {
            List<Resource> found = find(location, resolver);
            if (found.isEmpty()) {
                throw new InvalidConfigurationPropertyValueException(
                        "xqrest.catalogs", location, "There is no such file.");
            }
            for (Resource catalog : found) {
                catalogs.add(
                        catalog.isFile()
                                ? catalog.getFile()
                                        .toPath()
                                        .toAbsolutePath()
                                        .normalize()
                                        .toUri()
                                : catalog.getURI());
            }
        }
        return catalogs;
    }

    private static List<Resource> find(String location, ResourcePatternResolver resolver) throws IOException {
        if (location.startsWith("classpath:")) {
            // Take the first match and any further plain folder, so that test resources do not hide the main resources.
            List<Resource> all = List.of(resolver.getResources(location.replaceFirst(":", "*:")));
            return all.stream()
                    .filter(root -> root == all.get(0) || root.isFile())
                    .toList();
        }
        boolean onDisk = location.startsWith("file:") || !location.matches("[\\w*]{2,}:.*");
        Resource[] found = onDisk
                ? new Resource[] {new FileSystemResource(ResourcePolicy.toPath(location))}
                : resolver.getResources(location);
        return Arrays.stream(found).filter(Resource::exists).toList();
    }

    /** Returns the source folders that a build has copied to a location on the class path. */
    static List<Resource> sourcesOf(String location, ResourcePatternResolver resolver) throws IOException {
        List<Resource> sources = new ArrayList<>();
        for (Resource built : location.startsWith("classpath:") ? find(location, resolver) : List.<Resource>of()) {
            if (built.isFile() && sourceOf(built) != built) {
                sources.add(sourceOf(built));
            }
        }
        return sources;
    }

    private static Resource sourceOf(Resource built) throws IOException {
        String path = built.getFile().getAbsolutePath().replace(File.separatorChar, '/') + "/";
        return SOURCES.entrySet().stream()
                .map(layout -> path.replace(layout.getKey(), layout.getValue()))
                .filter(source -> !source.equals(path) && Files.isDirectory(Path.of(source)))
                .<Resource>map(FileSystemResource::new)
                .findFirst()
                .orElse(built);
    }
}
