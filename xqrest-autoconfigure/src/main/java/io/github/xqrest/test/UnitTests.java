package io.github.xqrest.test;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.syntax.WrittenAnnotation;
import io.github.xqrest.functions.common.TestFunctions;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import net.sf.saxon.om.StructuredQName;

/** Reads the annotations of BaseX's unit module. */
record UnitTests(CompiledModule module, TestRunner runner) {
    private static final String UNIT = TestFunctions.UNIT;
    private static final Set<String> FIXTURES = Set.of("before", "after", "before-module", "after-module");
    private static final Set<String> KNOWN =
            Set.of("test", "ignore", "before", "after", "before-module", "after-module");

    static boolean marksTest(WrittenAnnotation annotation) {
        return UNIT.equals(annotation.namespace()) && !FIXTURES.contains(annotation.name());
    }

    Optional<TestCase> testOf(DeclaredFunction function) {
        String skipped = TestCase.textOf(function, UNIT, "ignore", "%unit:ignore");
        boolean isTest = skipped != null || !function.annotations(UNIT, "test").isEmpty();
        return TestCase.refusingUnknown(function, UNIT, KNOWN)
                .or(() -> isTest
                        ? Optional.of(
                                new TestCase(function.name().getLocalPart(), function, skipped, () -> run(function)))
                        : Optional.empty());
    }

    void runAll(String fixture) {
        module.functions().stream()
                .filter(function -> !function.annotations(UNIT, fixture).isEmpty())
                .forEach(runner::call);
    }

    private void run(DeclaredFunction test) {
        runAround("before", test);
        try {
            check(test);
        } finally {
            runAround("after", test);
        }
    }

    /** An annotation with a name is only for the test of that name. */
    private void runAround(String fixture, DeclaredFunction test) {
        module.functions().stream()
                .filter(function -> function.annotations(UNIT, fixture).stream()
                        .anyMatch(annotation -> annotation.values().isEmpty()
                                || annotation.strings().stream().anyMatch(name -> isNamed(test.name(), name))))
                .forEach(runner::call);
    }

    private void check(DeclaredFunction test) {
        DeclaredFunction.Annotation annotation = test.annotations(UNIT, "test").get(0);
        List<String> given = annotation.strings();
        if (!given.isEmpty() && (given.size() < 2 || !given.get(0).equals("expected"))) {
            throw TestRunner.mistake(
                    "%unit:test takes \"expected\" and an error code, or nothing.", annotation.origin());
        }
        List<String> codes = given.stream().skip(1).toList();
        QueryException error = runner.errorOf(test, () -> TestRunner.callWithoutArguments(test));
        if (codes.isEmpty()) {
            if (error != null) {
                throw TestRunner.reported(error, test);
            }
        } else if (error == null || codes.stream().noneMatch(code -> isNamed(error.code(), code))) {
            throw TestRunner.wrongError(String.join(" or ", codes), error, "no error", annotation.origin());
        }
    }

    /** A name without a prefix is in any namespace. */
    private boolean isNamed(StructuredQName name, String written) {
        int colon = written.indexOf(':');
        if (written.startsWith("Q{") || colon < 0) {
            return written.equals(name.getEQName()) || written.equals(name.getLocalPart());
        }
        String prefix = written.substring(0, colon);
        String namespace = module.source().prolog().prefixes().getOrDefault(prefix, Namespaces.PREDECLARED.get(prefix));
        return written.substring(colon + 1).equals(name.getLocalPart())
                && name.getURI().equals(namespace);
    }
}
