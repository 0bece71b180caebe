package io.github.xqrest.engine.programs;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The interpreter's model of all that a program can change. */
final class World {
    /** Enough for the store to use its indexes. */
    static final List<Part> STORED = Part.samples(36);

    /** Enough for an index in memory. */
    static final List<Part> TREE = Part.samples(160);

    private static final int MOST_STEPS = 20_000;

    final List<Integer> notes = new ArrayList<>();

    /** By the number in the document's name, in document order. */
    final Map<Integer, Part> store = new LinkedHashMap<>();

    /** What pending updates will insert into the journal. */
    final List<Integer> pending = new ArrayList<>();

    /** The global variables. */
    Environment globals = new Environment(this, new HashMap<>());

    private int stored = STORED.size();
    private int steps;

    /** The program would take too long to be worth running. */
    static final class TooLong extends RuntimeException {
        private static final long serialVersionUID = 1;

        TooLong() {
            super(null, null, false, false);
        }
    }

    World() {
        STORED.forEach(part -> store.put(part.id(), part));
    }

    void spend(int more) {
        steps += more;
        if (steps > MOST_STEPS) {
            throw new TooLong();
        }
    }

    /** A document that is replaced keeps its place. */
    void put(int id, int within) {
        spend(MOST_STEPS / 20);
        int rank = store.containsKey(id) ? store.get(id).rank() : ++stored * Part.RANKS_PER_TREE;
        store.put(id, new Part(rank, id, within, null, List.of()));
    }
}
