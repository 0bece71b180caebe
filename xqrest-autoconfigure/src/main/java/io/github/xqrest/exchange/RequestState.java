package io.github.xqrest.exchange;

import io.github.xqrest.engine.Library;
import io.github.xqrest.work.UnitOfWork;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What lasts for a whole request, across its forwards: the body and the unit of work. */
public final class RequestState {
    private static final String ATTRIBUTE = RequestState.class.getName();

    private final UnitOfWork work;
    private final RequestBody body;

    private Map<String, List<String>> inheritedQuery = Map.of();
    private Set<String> forwardedNames = Set.of();
    private Map<String, List<String>> headersOfGuards = Map.of();
    private int forwards;
    private @Nullable Steps forwarder;

    private RequestState(HttpServletRequest request, Services services) {
        this.work = new UnitOfWork(services.engine());
        this.body = new RequestBody(request, services.maxBodyBytes(), services.bodies(), work.execution());
    }

    public static RequestState of(HttpServletRequest request, Services services) {
        RequestState state = existing(request);
        if (state == null || request.getDispatcherType() == DispatcherType.ERROR) {
            state = new RequestState(request, services);
            request.setAttribute(ATTRIBUTE, state);
        }
        return state;
    }

    public static @Nullable RequestState existing(ServletRequest request) {
        return (RequestState) request.getAttribute(ATTRIBUTE);
    }

    public UnitOfWork work() {
        return work;
    }

    /** A slow client then holds no connection or lock. A bean may want to stream the body itself, and so keeps that chance. */
    public void receiveBodyBeforeBeginning() {
        work.beforeBeginning(() -> {
            if (!work.expects(Library.Kind.JAVA)) {
                body.receive();
            }
        });
    }

    public RequestBody body() {
        return body;
    }

    Map<String, List<String>> inheritedQuery() {
        return inheritedQuery;
    }

    /** The parameters that forwards have set. They replace the form's fields. */
    Set<String> forwardedNames() {
        return forwardedNames;
    }

    public Map<String, List<String>> headersOfGuards() {
        return headersOfGuards;
    }

    void headersOfGuards(Map<String, List<String>> headers) {
        this.headersOfGuards = headers;
    }

    /** Returns how many forwards there have been, this one included. */
    int forwardWith(Map<String, List<String>> query, Set<String> names) {
        forwardedNames = Stream.concat(forwardedNames.stream(), names.stream()).collect(Collectors.toSet());
        inheritedQuery = query;
        work.readOnly(false);
        return ++forwards;
    }

    void forwarder(@Nullable Steps steps) {
        this.forwarder = steps;
    }

    /** The steps that have led to this dispatch, if they can be run again. */
    @Nullable
    Steps takeForwarder() {
        Steps taken = forwarder;
        forwarder = null;
        return taken;
    }
}
