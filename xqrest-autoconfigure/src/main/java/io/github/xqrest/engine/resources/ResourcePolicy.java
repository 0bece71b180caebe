package io.github.xqrest.engine.resources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.QueryException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.log.LogFormatUtils;
import org.springframework.util.PatternMatchUtils;
import org.springframework.web.util.UriUtils;

/** Decides which files, URLs and environment variables XQuery may use. The module roots are read-only; the store is not covered. */
public final class ResourcePolicy {
    private static final Logger log = LoggerFactory.getLogger(ResourcePolicy.class);
    private static final String ENVIRONMENT = "env:";

    private final List<Path> writable = new ArrayList<>();
    private final List<Path> moduleFolders;
    private final List<URI> urls = new ArrayList<>();
    private final List<String> variables = new ArrayList<>();

    /** @param allowed folders, files, {@code http(s):} prefixes and {@code env:NAME} patterns */
    public ResourcePolicy(ModuleRoots roots, List<String> allowed) {
        this.moduleFolders = roots.folders();
        for (String entry : allowed) {
            if (entry.startsWith(ENVIRONMENT)) {
                variables.add(entry.substring(ENVIRONMENT.length()));
            } else if (entry.matches("https?://.+")) {
                urls.add(URI.create(entry));
            } else if (!entry.isBlank()) {
                writable.add(toPath(entry).toAbsolutePath().normalize());
            }
        }
    }

    /** Converts a native path or a {@code file:} URI. */
    public static Path toPath(String name) {
        return Path.of(
                name.startsWith("file:")
                        ? UriUtils.decode(name.replaceFirst("^file:(//(?=/))?(/(?=\\w:))?", ""), UTF_8)
                        : name);
    }

    public boolean mayRead(Path path) {
        return staysWithin(path, writable) || (staysWithin(path, moduleFolders) && !leaves(path, writable));
    }

    /** Tells whether the path is in an allowed folder by name, but a symbolic link leads out of the folder or dangles. */
    boolean isBadLink(String name) {
        try {
            Path path = Path.of(name).normalize();
            return writable.stream().anyMatch(path::startsWith) && !mayRead(path);
        } catch (InvalidPathException noPath) {
            return false;
        }
    }

    boolean isInRoots(Path path) {
        return staysWithin(path, moduleFolders);
    }

    public Path forReading(Path path) {
        if (!mayRead(path)) {
            throw refusal("read", path);
        }
        return path.toAbsolutePath().normalize();
    }

    public Path forWriting(Path path) {
        Path real = real(path);
        if (real == null
                || !staysWithin(path, writable)
                || moduleFolders.stream().anyMatch(folder -> real.startsWith(folder) || folder.startsWith(real))) {
            throw refusal("write", path);
        }
        return path.toAbsolutePath().normalize();
    }

    public boolean allowsFiles() {
        return !writable.isEmpty();
    }

    public boolean mayFetch(URI url) {
        String path = requireNonNullElse(url.getPath(), "") + "/";
        return !path.matches(".*[/\\\\]\\.\\.[/\\\\;].*")
                && urls.stream()
                        .anyMatch(allowed -> allowed.getScheme().equals(url.getScheme())
                                && allowed.getRawAuthority().equalsIgnoreCase(url.getRawAuthority())
                                && path.startsWith(allowed.getPath().replaceFirst("/?$", "/")));
    }

    public boolean mayReadVariable(String name) {
        return variables.stream().anyMatch(pattern -> PatternMatchUtils.simpleMatch(pattern, name));
    }

    public static QueryException refusal(String action, Object target) {
        log.warn(
                "XQuery may not {} {}. To allow it, add a folder or URL to xqrest.resources.allow.",
                action,
                LogFormatUtils.formatValue(target, 500, true));
        return QueryException.of(
                "xqrest:forbidden", "XQuery may not " + action + " this resource (xqrest.resources.allow).");
    }

    private static boolean staysWithin(Path path, List<Path> areas) {
        Path real = real(path);
        return real != null
                && !leaves(path, areas)
                && areas.stream().map(ResourcePolicy::real).anyMatch(area -> area != null && real.startsWith(area));
    }

    /** Tells whether the path enters an area and climbs out again, as media/../other/x does, even if it ends in another area. */
    private static boolean leaves(Path path, List<Path> areas) {
        Path absolute = path.toAbsolutePath();
        Path walked = absolute.getRoot();
        for (Path name : absolute) {
            Path from = walked;
            walked = walked.resolve(name).normalize();
            if (name.toString().equals("..") && areas.contains(from)) {
                return true;
            }
        }
        return false;
    }

    /** Resolves the links in the existing part of a path. Returns null if a link dangles. */
    static @Nullable Path real(Path path) {
        Path absolute = path.toAbsolutePath().normalize();
        Path existing = absolute;
        while (existing != null && !Files.exists(existing, LinkOption.NOFOLLOW_LINKS)) {
            existing = existing.getParent();
        }
        try {
            return existing == null ? null : existing.toRealPath().resolve(existing.relativize(absolute));
        } catch (IOException dangling) {
            return null;
        }
    }
}
