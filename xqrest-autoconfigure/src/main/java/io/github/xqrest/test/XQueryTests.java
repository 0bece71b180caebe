package io.github.xqrest.test;

import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.WrittenAnnotation;
import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.util.AntPathMatcher;

/**
 * Runs the functions with BaseX's {@code %unit:test} or with the assertions of eXist's XQSuite, each as one JUnit test. Extend it with an
 * empty class that has {@link XqrestTest}, or {@code @SpringBootTest} and {@code @AutoConfigureMockMvc}.
 */
public abstract class XQueryTests {

    @TestFactory
    Stream<DynamicNode> xquery(ApplicationContext context) {
        TestProperties properties =
                Binder.get(context.getEnvironment()).bindOrCreate("xqrest.test", TestProperties.class);
        TestRunner runner = new TestRunner(context, properties.timeout());
        KnownStore store = new KnownStore(context, runner, properties.emptyStore());
        List<ModuleSource> modules = runner.codebase().sources().stream()
                .filter(source -> new AntPathMatcher().match(properties.modules(), source.path()))
                .filter(source -> WrittenAnnotation.in(source).stream()
                        .anyMatch(found -> UnitTests.marksTest(found) || XQSuiteTests.marksTest(found)))
                .toList();
        if (modules.isEmpty()) {
            throw new IllegalStateException(
                    "No module that matches " + properties.modules()
                            + " has a test. Tests belong in src/test/resources/xquery, or in another folder of xqrest.locations.");
        }
        return modules.stream().map(source -> {
            URI file = runner.fileOf(source);
            return DynamicContainer.dynamicContainer(
                    source.path().substring(1), file, testsOf(source, file, runner, store));
        });
    }

    private static Stream<DynamicTest> testsOf(ModuleSource source, URI file, TestRunner runner, KnownStore store) {
        CompiledModule module;
        try {
            module = runner.codebase().compile(source);
        } catch (CompileException fault) {
            return Stream.of(failing(fault.problems(), file));
        }
        // A declaration that cannot be parsed may be a test, which must not go missing in silence.
        if (module.hidesDeclarations()) {
            return Stream.of(failing(module.ownFaults(), file));
        }
        UnitTests unit = new UnitTests(module, runner);
        XQSuiteTests xqsuite = new XQSuiteTests(module, runner);
        ModuleFixture fixture = new ModuleFixture(
                () -> {
                    store.reset();
                    unit.runAll("before-module");
                    xqsuite.runAll("setUp");
                },
                () -> {
                    xqsuite.runAll("tearDown");
                    unit.runAll("after-module");
                });
        return module.functions().stream()
                .flatMap(function -> Stream.concat(unit.testOf(function).stream(), xqsuite.testOf(function).stream()))
                .map(test -> DynamicTest.dynamicTest(
                        test.name(),
                        URI.create(file + "?line="
                                + Math.max(1, test.function().origin().line())),
                        () -> {
                            Assumptions.assumeTrue(test.whySkipped() == null, test.whySkipped());
                            fixture.setUp();
                            runner.newSession();
                            test.body().execute();
                        }))
                .onClose(fixture::tearDown);
    }

    private static DynamicTest failing(List<Problem> problems, URI file) {
        return DynamicTest.dynamicTest("compiles", file, () -> {
            throw new CompileException(problems);
        });
    }
}
