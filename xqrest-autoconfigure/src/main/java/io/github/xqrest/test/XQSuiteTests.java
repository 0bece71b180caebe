package io.github.xqrest.test;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.compile.DeclaredFunction.Annotation;
import io.github.xqrest.engine.syntax.WrittenAnnotation;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.common.TestFunctions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;

/** Reads the annotations of eXist's XQSuite. A function is called once for each set of arguments, and the assertions after that set hold for the call. */
record XQSuiteTests(CompiledModule module, TestRunner runner) {
    private static final String XQSUITE = TestFunctions.XQSUITE;
    private static final Set<String> KNOWN = Stream.concat(
                    XQSuiteAssertions.NAMES.stream(), Stream.of("args", "arg", "name", "pending", "setUp", "tearDown"))
            .collect(Collectors.toUnmodifiableSet());

    private record Run(List<Annotation> arguments, List<Annotation> assertions) {}

    /** Other annotations alone make no test: applications use %test:arg and some of their own to document a route. */
    static boolean marksTest(WrittenAnnotation annotation) {
        return XQSUITE.equals(annotation.namespace()) && marksTest(annotation.name());
    }

    private static boolean marksTest(String annotation) {
        return annotation.startsWith("assert") || annotation.equals("pending");
    }

    Optional<TestCase> testOf(DeclaredFunction function) {
        if (function.annotations().stream()
                .map(Annotation::name)
                .noneMatch(name -> name.getURI().equals(XQSUITE) && marksTest(name.getLocalPart()))) {
            return Optional.empty();
        }
        String name = requireNonNullElse(TestCase.textOf(function, XQSUITE, "name", ""), "");
        String skipped = TestCase.textOf(function, XQSUITE, "pending", "%test:pending");
        return TestCase.refusingUnknown(function, XQSUITE, KNOWN)
                .filter(refusal -> skipped == null)
                .or(() -> Optional.of(new TestCase(
                        name.isBlank() ? function.name().getLocalPart() : name,
                        function,
                        skipped,
                        () -> runsOf(function).forEach(run -> check(function, run)))));
    }

    void runAll(String fixture) {
        module.functions().stream()
                .filter(function -> !function.annotations(XQSUITE, fixture).isEmpty())
                .forEach(runner::call);
    }

    private static List<Run> runsOf(DeclaredFunction function) {
        List<Run> runs = new ArrayList<>();
        for (Annotation annotation : function.annotations()) {
            boolean isArgument = annotation.is(XQSUITE, "args") || annotation.is(XQSUITE, "arg");
            if (isArgument || XQSuiteAssertions.NAMES.stream().anyMatch(name -> annotation.is(XQSUITE, name))) {
                if (runs.isEmpty()
                        || (isArgument && !runs.get(runs.size() - 1).assertions.isEmpty())) {
                    runs.add(new Run(new ArrayList<>(), new ArrayList<>()));
                }
                Run run = runs.get(runs.size() - 1);
                (isArgument ? run.arguments : run.assertions).add(annotation);
            }
        }
        return runs;
    }

    private void check(DeclaredFunction function, Run run) {
        if (run.assertions.isEmpty()
                || run.arguments.stream()
                                .filter(given -> given.is(XQSUITE, "args"))
                                .count()
                        > 1) {
            throw TestRunner.mistake(
                    "No assertion follows these arguments.",
                    run.arguments.get(0).origin());
        }
        List<GroundedValue> arguments = argumentsOf(function, run);
        XQSuiteAssertions assertions = new XQSuiteAssertions(module, runner, run.assertions);
        AtomicReference<@Nullable AssertionError> failure = new AtomicReference<>();
        // Stored nodes can be read only before the commit.
        QueryException error =
                runner.errorOf(function, () -> failure.set(assertions.failureOf(function.call(arguments))));
        AssertionError failed = error == null ? failure.get() : assertions.failureOf(error, function);
        if (failed != null) {
            throw failed;
        }
    }

    private List<GroundedValue> argumentsOf(DeclaredFunction function, Run run) {
        Origin origin = run.arguments.isEmpty()
                ? function.origin()
                : run.arguments.get(0).origin();
        List<List<String>> texts = run.arguments.stream()
                .filter(given -> given.is(XQSUITE, "args"))
                .findFirst()
                .map(inOrder -> Values.each(inOrder.strings(), List::of))
                .orElseGet(() -> Values.each(
                        function.parameters(),
                        parameter -> run.arguments.stream()
                                .map(Annotation::strings)
                                .filter(given -> given.indexOf(parameter.name()) == 0)
                                .findFirst()
                                .map(given -> given.subList(1, given.size()))
                                .orElseThrow(() -> TestRunner.mistake(
                                        "No %test:arg or %test:args gives $" + parameter.name() + ".", origin))));
        if (texts.size() != function.parameters().size()) {
            throw TestRunner.mistake("%test:args has " + texts.size() + " values for " + function + ".", origin);
        }
        return IntStream.range(0, texts.size())
                .mapToObj(index -> Values.sequence(Values.each(
                        texts.get(index),
                        text -> cast(
                                text, function.parameters().get(index).type().getPrimaryType(), origin))))
                .toList();
    }

    private Item cast(String text, ItemType type, Origin origin) {
        Xml xml = module.codebase().engine().xml();
        UType kind = type.getUType();
        if (kind.equals(UType.TEXT)) {
            return requireNonNull(module.codebase()
                    .query(
                            "declare variable $text external; text { $text }",
                            module.source().uri())
                    .run(Map.of("text", Values.string(text)))
                    .head());
        }
        if (UType.XNODE.subsumes(kind)) {
            NodeInfo document = xml.parser().parse(text);
            return kind.equals(UType.DOCUMENT) ? document : requireNonNull(Nodes.element(document));
        }
        AtomicValue value = kind.overlaps(UType.STRING) && !kind.equals(UType.STRING)
                ? Values.string(text)
                : Types.cast(text, type);
        if (value == null) {
            throw TestRunner.mistake("The argument '" + text + "' is no " + type + ".", origin);
        }
        return value;
    }
}
