package io.github.xqrest.views;

import io.github.xqrest.engine.compile.CompiledModule;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;

/** Compiled views or layouts, found by their path without its extension. */
public final class ViewFiles {
    private final Map<String, CompiledModule> byStem = new HashMap<>();

    public ViewFiles(Collection<CompiledModule> modules) {
        modules.forEach(module -> byStem.putIfAbsent(
                StringUtils.stripFilenameExtension(module.source().path()), module));
    }

    /** The first that exists. Names are only looked up, so one that came from a client cannot lead elsewhere. */
    public @Nullable CompiledModule first(List<String> stems) {
        return stems.stream()
                .map(byStem::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** The media type of a format such as {@code html}; plain text for any that is not known. */
    public static MediaType typeOf(String format) {
        return switch (format) {
            case "html" -> MediaType.TEXT_HTML;
            case "xml" -> MediaType.APPLICATION_XML;
            case "json" -> MediaType.APPLICATION_JSON;
            default -> MediaType.TEXT_PLAIN;
        };
    }
}
