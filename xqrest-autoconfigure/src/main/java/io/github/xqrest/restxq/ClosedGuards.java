package io.github.xqrest.restxq;

import io.github.xqrest.application.Interceptor;
import io.github.xqrest.application.Loading;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.syntax.WrittenAnnotation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fails closed: blocks the paths of guards that did not load. Response interceptors count too, because they may remove sensitive data. */
final class ClosedGuards {
    private ClosedGuards() {}

    static void close(Declaration faulty, Loading loading) {
        DeclaredFunction function = faulty.function();
        boolean isRoute = function.annotations().stream()
                .anyMatch(other -> other.name().getLocalPart().equals("path"));
        for (DeclaredFunction.Annotation annotation : function.annotations()) {
            String namespace = annotation.name().getURI();
            String name = annotation.name().getLocalPart();
            boolean isUnknown = namespace.equals(Namespaces.XQREST) && !Declaration.XQREST_NAMES.contains(name);
            boolean isCheck = annotation.is(Namespaces.PERM, "check") || (!isRoute && isMisspeltCheck(namespace, name));
            if (isCheck || (isUnknown && !isRoute) || annotation.is(Namespaces.XQREST, "interceptor")) {
                closePaths(isCheck, annotation.strings(), annotation.origin(), faulty.faults(), loading);
            }
        }
    }

    /** Closes the paths of an annotation in code that did not compile, judging by its text alone. */
    static void close(WrittenAnnotation annotation, List<Problem> reasons, Loading loading) {
        boolean misspelt = Namespaces.XQREST.equals(annotation.namespace())
                && annotation.name().startsWith("int");
        boolean isCheck =
                annotation.name().equals("check") || isMisspeltCheck(annotation.namespace(), annotation.name());
        if (isCheck || misspelt || annotation.name().equals("interceptor")) {
            closePaths(isCheck, annotation.strings(), annotation.origin(), reasons, loading);
        }
    }

    private static boolean isMisspeltCheck(@Nullable String namespace, String name) {
        return Namespaces.PERM.equals(namespace) && !name.equals("allow");
    }

    private static void closePaths(
            boolean isCheck, List<String> values, Origin origin, List<Problem> reasons, Loading loading) {
        boolean known = !values.isEmpty() && (isCheck || Interceptor.Point.named(values.get(0)) != null);
        List<String> paths = values.stream()
                .filter(value -> !value.contains("{$"))
                .skip(isCheck || !known ? 0 : 1)
                .map(path -> isCheck ? Permissions.pattern(path) : path)
                .filter(path -> known || path.startsWith("/"))
                .toList();
        boolean unclear = !known || paths.isEmpty();
        for (String path : paths) {
            try {
                loading.closePaths(List.of(path), origin, reasons);
            } catch (IllegalArgumentException faultyPattern) {
                unclear = true;
                // Only the literal prefix of an invalid pattern is known.
                loading.closePaths(List.of(path.replaceFirst("(?s)[^/]*[*?{}].*", "") + "/**"), origin, reasons);
            }
        }
        if (unclear) {
            loading.closePaths(List.of(), origin, reasons);
        }
    }
}
