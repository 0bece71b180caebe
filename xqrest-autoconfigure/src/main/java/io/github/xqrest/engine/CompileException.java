package io.github.xqrest.engine;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.List;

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
}
