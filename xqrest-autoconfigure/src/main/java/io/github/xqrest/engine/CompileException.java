package io.github.xqrest.engine;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;

/** A module or stylesheet did not compile. */
@SuppressWarnings("serial")
public final class CompileException extends RuntimeException {
    private final List<Problem> problems;

    public CompileException(Collection<Problem> problems) {
        super(problems.stream().map(Problem::toString).collect(joining("\n")));
        this.problems = List.copyOf(problems);
    }

    public List<Problem> problems() {
        return problems;
    }

    /** Returns the error to raise for code that is compiled while a query runs. It has the code of the first problem. */
    public QueryException asError() {
        String code = problems.get(0).code();
        return new QueryException(
                        new StructuredQName(
                                "err", NamespaceUri.ERR, NameChecker.isValidNCName(code) ? code : "XPST0003"),
                        String.valueOf(getMessage()),
                        Values.EMPTY)
                .at(problems.get(0).origin());
    }

    /** Compiles while a query runs, so that a fault is an error which that query can catch. */
    public static <T> T raising(Supplier<T> compile) {
        try {
            return compile.get();
        } catch (CompileException faulty) {
            throw faulty.asError();
        }
    }
}
