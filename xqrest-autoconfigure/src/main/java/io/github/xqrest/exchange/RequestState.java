package io.github.xqrest.exchange;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Execution;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What lasts for a whole request, across its forwards: the body, the time limit and the transaction. */
public final class RequestState {
    private static final String ATTRIBUTE = RequestState.class.getName();

    private final Execution execution;
    private final RequestBody body;
    private final Map<Class<?>, Participant> participants = new LinkedHashMap<>();
    private Map<String, List<String>> inheritedQuery = Map.of();
    private int forwards;

    /** Work that must be made final, or undone, when the request ends. */
    public interface Participant {
        void commit();

        void rollBack();
    }

    private RequestState(HttpServletRequest request, Services services) {
        this.execution = services.engine().newExecution();
        this.body = new RequestBody(request, services.maxBodyBytes());
    }

    public static RequestState of(HttpServletRequest request, Services services) {
        RequestState state = existing(request);
        if (state == null || request.getDispatcherType() == DispatcherType.ERROR) {
            state = new RequestState(request, services);
            request.setAttribute(ATTRIBUTE, state);
        }
        return state;
    }

    public static @Nullable RequestState existing(HttpServletRequest request) {
        return (RequestState) request.getAttribute(ATTRIBUTE);
    }

    public Execution execution() {
        return execution;
    }

    public RequestBody body() {
        return body;
    }

    /** The participant of this type, which is started on first use. */
    public <T extends Participant> T participant(Class<T> type, Supplier<T> start) {
        Participant participant = participants.get(type);
        if (participant == null) {
            participant = start.get();
            participants.put(type, participant);
        }
        return type.cast(participant);
    }

    public boolean hasParticipants() {
        return !participants.isEmpty();
    }

    public void commit() {
        finish(Participant::commit);
    }

    public void rollBack() {
        finish(Participant::rollBack);
    }

    private void finish(Consumer<Participant> ending) {
        while (!participants.isEmpty()) {
            ending.accept(requireNonNull(
                    participants.remove(participants.keySet().iterator().next())));
        }
    }

    Map<String, List<String>> inheritedQuery() {
        return inheritedQuery;
    }

    /** Returns how many forwards there have been, this one included. */
    int forwardWith(Map<String, List<String>> query) {
        inheritedQuery = query;
        return ++forwards;
    }
}
