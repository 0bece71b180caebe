package io.github.xqrest.exchange;

import io.github.xqrest.work.UnitOfWork;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The state that an exchange shares with the exchanges that it forwards to. */
final class ForwardChain {

    private final UnitOfWork work;

    private Map<String, List<String>> inheritedQuery = Map.of();
    private Set<String> forwardedNames = Set.of();
    private Map<String, List<String>> guardHeaders = Map.of();
    private int forwards;
    private @Nullable RetryableSteps forwarder;

    ForwardChain(UnitOfWork work) {
        this.work = work;
    }

    UnitOfWork work() {
        return work;
    }

    Map<String, List<String>> inheritedQuery() {
        return inheritedQuery;
    }

    /** Returns the names of the parameters that forwards have set. These parameters replace form fields of the same name. */
    Set<String> forwardedNames() {
        return forwardedNames;
    }

    Map<String, List<String>> guardHeaders() {
        return guardHeaders;
    }

    void guardHeaders(Map<String, List<String>> headers) {
        this.guardHeaders = headers;
    }

    /** Returns how many forwards there have been, this one included. */
    int forwardWith(Map<String, List<String>> query, Set<String> names) {
        forwardedNames = Stream.concat(forwardedNames.stream(), names.stream()).collect(Collectors.toSet());
        inheritedQuery = query;
        work.setReadOnly(false);
        return ++forwards;
    }

    void forwarder(@Nullable RetryableSteps steps) {
        this.forwarder = steps;
    }

    /** Returns and clears the steps that forwarded to this dispatch. Returns null if they cannot be run again. */
    @Nullable
    RetryableSteps takeForwarder() {
        RetryableSteps taken = forwarder;
        forwarder = null;
        return taken;
    }
}
