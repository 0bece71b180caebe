package io.github.xqrest.views;

import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.exchange.HttpError;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;

/** Compiled views or layouts, found by their path without its extension. */
public final class ViewFiles {
    private final Map<String, CompiledModule> byStem = new HashMap<>();

    private final Set<String> written;

    public ViewFiles(Collection<CompiledModule> modules) {
        this(modules, List.of());
    }

    /** @param sources all files that were to be compiled, so that a file that failed is not taken for a missing file */
    public ViewFiles(Collection<CompiledModule> modules, Collection<ModuleSource> sources) {
        this.written = sources.stream()
                .map(source -> StringUtils.stripFilenameExtension(source.path()))
                .collect(Collectors.toSet());
        modules.forEach(module -> byStem.putIfAbsent(
                StringUtils.stripFilenameExtension(module.source().path()), module));
    }

    /** Returns the first of these modules that exists, or null. Names are only looked up, so a name from a client cannot lead elsewhere. */
    public @Nullable CompiledModule first(List<String> stems) {
        for (String stem : stems) {
            if (byStem.containsKey(stem)) {
                return byStem.get(stem);
            }
            if (written.contains(stem)) {
                throw new HttpError(503, "This resource is closed because its view did not load.");
            }
        }
        return null;
    }

    /** Returns the media type of a format such as {@code html}, or plain text for an unknown format. */
    public static MediaType typeOf(String format) {
        return switch (format) {
            case "html" -> MediaType.TEXT_HTML;
            case "xml" -> MediaType.APPLICATION_XML;
            case "json" -> MediaType.APPLICATION_JSON;
            default -> MediaType.TEXT_PLAIN;
        };
    }
}
