package io.github.xqrest.engine.syntax;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Provenance;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An annotation as the text of a module has it, for a module that does not compile or is never compiled.
 *
 * @param namespace null if its prefix is unknown
 */
public record WrittenAnnotation(
        @Nullable String namespace, String name, List<String> strings, Origin origin, int offset) {
    private static final Pattern ANNOTATION = Pattern.compile(
            "%\\s*+(?:([\\w.-]++):|Q\\{([^}]*+)})([\\w.-]++)(?:\\s*+\\(((?:\\s*+,?\\s*+(?:\"[^\"]*+\"|'[^']*+'))*+))?");
    private static final Pattern STRING = Pattern.compile("\"([^\"]*)\"|'([^']*)'");
    private static final Pattern BEFORE =
            Pattern.compile("(?s).*(\\bdeclare|\\bprivate|\\bupdating|\\)|%[\\w.:-]+|;\\s*\\w*)\\s*");
    private static final int LOOK_BACK = 200;

    public static List<WrittenAnnotation> in(ModuleSource source) {
        String code = source.withoutComments();
        return ANNOTATION
                .matcher(code)
                .results()
                .filter(found -> BEFORE.matcher(code.substring(0, found.start())
                                .stripTrailing()
                                .transform(text -> text.substring(Math.max(0, text.length() - LOOK_BACK))))
                        .matches())
                .map(found -> new WrittenAnnotation(
                        found.group(1) == null
                                ? found.group(2)
                                : source.prolog()
                                        .prefixes()
                                        .getOrDefault(found.group(1), Namespaces.PREDECLARED.get(found.group(1))),
                        found.group(3),
                        STRING.matcher(requireNonNullElse(found.group(4), ""))
                                .results()
                                .map(string -> requireNonNullElse(string.group(1), string.group(2)))
                                .toList(),
                        source.origin(found.start()),
                        found.start()))
                .toList();
    }

    /** Whether the annotations of a namespace control routing or access. */
    public static boolean controlsRouting(@Nullable String namespace) {
        return namespace != null
                && (Provenance.isRestxqNamespace(namespace)
                        || namespace.equals(Namespaces.XQREST)
                        || namespace.equals(Namespaces.PERM));
    }
}
