package io.github.xqrest.test;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.functions.ValueText;
import io.github.xqrest.functions.common.TestFunctions;
import io.github.xqrest.jobs.queue.JobOptions;
import io.github.xqrest.jobs.queue.JobQueue;
import io.github.xqrest.jobs.queue.Task;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.opentest4j.AssertionFailedError;
import org.springframework.context.ApplicationContext;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.util.StringUtils;

/** Runs the functions of tests, each in a transaction of its own, and turns their errors into what JUnit reports. */
final class TestRunner {
    private final Application application;
    private final JobQueue queue;
    private final MockRequests requests;
    private final JobOptions.TimeLimit limit;

    TestRunner(ApplicationContext context, Duration timeout) {
        this.application = context.getBean(LiveApplication.class).forRequest();
        this.queue = context.getBean(JobQueue.class);
        this.requests = new MockRequests(context.getBeanProvider(MockMvc.class));
        this.limit = new JobOptions.TimeLimit(timeout, "xqrest.test.timeout");
        codebase().attach(new TestFunctions.Routes(requests::send));
    }

    Codebase codebase() {
        return application.codebase();
    }

    /** Returns the file of a module, for an IDE to open. */
    URI fileOf(ModuleSource source) {
        try {
            return codebase().files().stream()
                    .filter(file -> file.uri().equals(source.uri()))
                    .findFirst()
                    .orElseThrow()
                    .resource()
                    .getURI();
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    void newSession() {
        requests.forgetSession();
    }

    String shown(GroundedValue value) {
        return TestFunctions.shown(
                value,
                new ValueText(codebase().engine().xml(), application.services().writer()));
    }

    void inTransaction(Runnable step) {
        RuntimeException failure = run("/(test)", "", step);
        if (failure != null) {
            throw failure;
        }
    }

    /** Calls a function without arguments, and throws if it fails. */
    void call(DeclaredFunction function) {
        QueryException error = errorOf(function, () -> callWithoutArguments(function));
        if (error != null) {
            throw reported(error, function);
        }
    }

    static void callWithoutArguments(DeclaredFunction function) {
        if (!function.parameters().isEmpty()) {
            throw mistake("The function " + function + " cannot have parameters.", function.origin());
        }
        function.call(List.of());
    }

    /** Runs a step that calls the function, and commits. Returns null if there was no error. */
    @Nullable
    QueryException errorOf(DeclaredFunction function, Runnable step) {
        if (!function.faults().isEmpty() && function.module().ownFaults().containsAll(function.faults())) {
            // A test that does not compile must not pass for one that raises the expected error.
            throw new CompileException(function.faults());
        }
        RuntimeException failure = run(function.origin().path(), function.name().getLocalPart(), step);
        if (failure == null || failure instanceof QueryException) {
            return (QueryException) failure;
        }
        throw failure;
    }

    private @Nullable RuntimeException run(String module, String function, Runnable step) {
        return queue.runHere(
                new Task("test", module, function, function, null, codebase(), codebase -> {
                    step.run();
                    return Values.EMPTY;
                }),
                limit);
    }

    /** Throws a failed assertion, and returns any other error for the caller to throw. */
    static RuntimeException reported(QueryException error, DeclaredFunction function) {
        List<Origin> stack = error.stack().isEmpty() ? List.of(function.origin()) : error.stack();
        if (error.code().equals(TestFunctions.FAILURE)) {
            throw failure(error.description(), stack);
        }
        return placed(
                new IllegalStateException(
                        nameOf(error) + ": " + error.description() + QueryException.linesOf(stack), error.getCause()),
                stack);
    }

    static String nameOf(QueryException error) {
        return error.code().getPrefix().isEmpty() && !error.code().getURI().isEmpty()
                ? error.code().getEQName()
                : error.code().getDisplayName();
    }

    static AssertionError failure(String message, List<Origin> stack) {
        return placed(new AssertionFailedError(message + QueryException.linesOf(stack)), stack);
    }

    /** Returns the error for a test that is written wrongly. */
    static RuntimeException mistake(String message, Origin origin) {
        return placed(new IllegalArgumentException(message + QueryException.linesOf(List.of(origin))), List.of(origin));
    }

    /** The Java stack would only hide the place in XQuery. */
    private static <T extends Throwable> T placed(T thrown, List<Origin> stack) {
        thrown.setStackTrace(stack.stream()
                .map(at -> new StackTraceElement("xquery", "module", StringUtils.getFilename(at.path()), at.line()))
                .toArray(StackTraceElement[]::new));
        return thrown;
    }

    /** @param otherwise what to show if there was no error */
    static AssertionError wrongError(
            String expected, @Nullable QueryException error, String otherwise, Origin annotation) {
        return error == null
                ? failure(TestFunctions.mismatch("error " + expected, otherwise), List.of(annotation))
                : failure(
                        TestFunctions.mismatch("error " + expected, nameOf(error) + ": " + error.description()),
                        error.stack().isEmpty() ? List.of(annotation) : error.stack());
    }
}
