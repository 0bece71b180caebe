package io.github.xqrest.test;

import io.github.xqrest.engine.compile.DeclaredFunction;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.function.Executable;

/** @param whySkipped null if the test is to run */
record TestCase(
        String name, DeclaredFunction function, @Nullable String whySkipped, Executable body) {

    /** Returns the text of the first annotation with the name, the fallback if it has none, or null if there is no such annotation. */
    static @Nullable String textOf(DeclaredFunction function, String namespace, String name, String fallback) {
        return function.annotations(namespace, name).stream()
                .findFirst()
                .map(annotation -> annotation.values().isEmpty() ? fallback : String.join(" ", annotation.strings()))
                .orElse(null);
    }

    /** Returns a test that fails, if the function has an annotation in the namespace that is not known. It may be a misspelt assertion. */
    static Optional<TestCase> refusingUnknown(DeclaredFunction function, String namespace, Set<String> known) {
        return function.annotations().stream()
                .filter(found -> found.name().getURI().equals(namespace)
                        && !known.contains(found.name().getLocalPart()))
                .findFirst()
                .map(unknown -> new TestCase(function.name().getLocalPart(), function, null, () -> {
                    throw TestRunner.mistake(
                            unknown + " is not supported. These are: " + String.join(", ", new TreeSet<>(known)) + ".",
                            unknown.origin());
                }));
    }
}
