package io.github.xqrest.views;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import net.sf.saxon.om.NamespaceUri;

/**
 * A tag that a view's author wrote, checked and compiled.
 *
 * @param expressions the compiled XQuery by attribute name; the name is empty if the tag's whole text is an expression
 */
record Tag(
        String name,
        String text,
        Origin origin,
        Map<String, String> attributes,
        Map<String, CompiledModule> expressions) {
    /** Maps each tag that opens a block to the tag that divides the block (or the empty string) and the tag that ends it. */
    static final Map<String, List<String>> BLOCKS = Map.of(
            "if", List.of("else", "endif"),
            "for", List.of("elsefor", "endfor"),
            "slot", List.of("", "endslot"),
            "has_slot", List.of("", "end_has_slot"),
            "role", List.of("", "endrole"));

    boolean opensBlock() {
        return BLOCKS.containsKey(name);
    }

    boolean divides(Tag opening) {
        return requireNonNull(BLOCKS.get(opening.name)).get(0).equals(name);
    }

    boolean ends(Tag opening) {
        return requireNonNull(BLOCKS.get(opening.name)).get(1).equals(name);
    }

    boolean continuesBlock() {
        return BLOCKS.values().stream().anyMatch(parts -> parts.contains(name));
    }

    /** Returns the value of the first of these attributes that the tag has, or else the empty string. */
    String attribute(String... names) {
        return Arrays.stream(names)
                .map(attributes::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse("");
    }

    QueryException error(String code, String message) {
        return new QueryException(NamespaceUri.NULL.qName(code), message + " (" + origin + ")", Values.EMPTY);
    }
}
