package io.github.xqrest.engine;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Measures one request: the calls and time of each function, the documents that it reads, and its paths on them. */
public final class Profiler {
    private final Map<Callee, Calls> functions = new HashMap<>();
    private final Deque<Frame> running = new ArrayDeque<>();
    private final Map<PathUse, Long> paths = new LinkedHashMap<>();
    private final Set<Long> documents = new HashSet<>();
    private long parsed;
    private long scanned;

    /** @param origin null for a function that is written in Java */
    public record Callee(String name, @Nullable Origin origin) {}

    /**
     * A path on stored documents, or in a large one.
     *
     * @param test what an index is asked, or else why none is
     */
    public record PathUse(Origin origin, String test, boolean indexed) {}

    /** The times are in nanoseconds. Those of a recursive function count once. */
    public static final class Calls {
        private long count;
        private long total;
        private long own;
        private int depth;

        public long count() {
            return count;
        }

        public long total() {
            return total;
        }

        /** Returns the time without that of the functions that it has called. */
        public long own() {
            return own;
        }
    }

    private static final class Frame {
        private final Calls calls;
        private final long start = System.nanoTime();
        private long inCallees;

        Frame(Calls calls) {
            this.calls = calls;
        }
    }

    /**
     * Starts the clock of a function. The caller must call {@link #leave} in any case.
     *
     * @param isCall false if the function only goes on, to give the next item of a lazy result
     */
    public void enter(Callee function, boolean isCall) {
        Calls calls = functions.computeIfAbsent(function, key -> new Calls());
        calls.count += isCall ? 1 : 0;
        calls.depth++;
        running.push(new Frame(calls));
    }

    public void leave() {
        Frame frame = running.pop();
        long took = System.nanoTime() - frame.start;
        frame.calls.own += took - frame.inCallees;
        frame.calls.total += --frame.calls.depth == 0 ? took : 0;
        if (!running.isEmpty()) {
            running.getFirst().inCallees += took;
        }
    }

    public void notePath(PathUse path) {
        paths.merge(path, 1L, Long::sum);
    }

    public void noteDocument(long id) {
        documents.add(id);
    }

    public void noteParsed() {
        parsed++;
    }

    public void noteScanned() {
        scanned++;
    }

    public Map<Callee, Calls> functions() {
        return Collections.unmodifiableMap(functions);
    }

    /** Returns how often each path has been evaluated. */
    public Map<PathUse, Long> paths() {
        return Collections.unmodifiableMap(paths);
    }

    /** Returns how many different stored documents have been read. */
    public int documents() {
        return documents.size();
    }

    public long parsed() {
        return parsed;
    }

    public long scanned() {
        return scanned;
    }
}
