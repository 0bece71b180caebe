package io.github.xqrest.work;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.limits.Execution;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/** What stands or falls together, such as all the XQuery of one request. Belongs to one thread at a time. */
public final class Work {
    private final Engine engine;
    private final Execution execution;
    private final Map<Class<?>, Participant> participants = new LinkedHashMap<>();
    private final List<Item> output = new ArrayList<>(0);
    private boolean readOnly;
    private @Nullable Object client;

    /** Something that must be made final, or undone, when the work ends. */
    public interface Participant {
        void commit();

        void rollBack();
    }

    public Work(Engine engine) {
        this.engine = engine;
        this.execution = engine.newExecution();
    }

    /** The work whose XQuery is running on this thread. */
    public static Work current() {
        Work work = currentIfAny();
        if (work == null) {
            throw QueryException.of(
                    "xqrest:no-request", "This function needs an HTTP request, and none is being served.");
        }
        return work;
    }

    public static @Nullable Work currentIfAny() {
        Execution execution = Execution.current();
        return execution != null && execution.context() instanceof Work work ? work : null;
    }

    /** Makes this the current work while the step runs, on behalf of a client that functions can ask for. */
    public <T extends @Nullable Object> T run(Object onBehalfOf, Supplier<T> step) {
        Object outer = client;
        client = onBehalfOf;
        try {
            return execution.within(this, step);
        } finally {
            client = outer;
        }
    }

    public @Nullable Object client() {
        return client;
    }

    public Engine engine() {
        return engine;
    }

    public Execution execution() {
        return execution;
    }

    /** While it is read-only, writes to the store are an error, as in MarkLogic's query transactions. */
    public void readOnly(boolean onlyReads) {
        this.readOnly = onlyReads;
    }

    public boolean isReadOnly() {
        return readOnly;
    }

    public void checkWritable() {
        if (readOnly) {
            throw QueryException.of(
                    "xqrest:read-only", "This request may only read. Send updates with POST, PUT or DELETE.");
        }
    }

    /** Adds to the result of the function that is running, as {@code update:output} does. */
    public void output(GroundedValue items) {
        output.addAll(Values.items(items));
    }

    /** A function's result, followed by what it has output. */
    public GroundedValue withOutput(GroundedValue result) {
        // Reads a sequence of stored documents now, while its transaction is certain to be open.
        GroundedValue whole =
                result instanceof Item && output.isEmpty() ? result : Values.concat(result, Values.sequence(output));
        output.clear();
        return whole;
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
        output.clear();
        finish(Participant::rollBack);
    }

    private void finish(Consumer<Participant> ending) {
        while (!participants.isEmpty()) {
            ending.accept(requireNonNull(
                    participants.remove(participants.keySet().iterator().next())));
        }
    }
}
