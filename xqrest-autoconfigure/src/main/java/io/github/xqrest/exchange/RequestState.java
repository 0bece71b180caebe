package io.github.xqrest.exchange;

import io.github.xqrest.engine.Library;
import io.github.xqrest.work.Work;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What lasts for a whole request, across its forwards: the body and the unit of work. */
public final class RequestState {
    private static final String ATTRIBUTE = RequestState.class.getName();

    private final Work work;
    private final RequestBody body;

    private Map<String, List<String>> inheritedQuery = Map.of();
    private int forwards;

    private RequestState(HttpServletRequest request, Services services) {
        this.work = new Work(services.engine());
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

    public Work work() {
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

    /** Returns how many forwards there have been, this one included. */
    int forwardWith(Map<String, List<String>> query) {
        inheritedQuery = query;
        work.readOnly(false);
        return ++forwards;
    }
}
