package io.github.xqrest.engine.programs;

import java.util.List;

/**
 * All that can be seen of a program's run.
 *
 * @param result the numbers that it returns, or the local name of its error
 * @param notes what it has passed to {@code judge:note}, in order
 * @param store each stored part as its id and what it is within, then the journal. Empty after an error
 */
record Outcome(String result, List<Integer> notes, String store) {
    /** XQuery lets Saxon refuse to compile the use of an item that will never exist. It calls the type of that {@code xs:error}. */
    boolean isRefusalOfDeadCode() {
        return (result.contains("xs:error") || result.contains("An empty sequence is not allowed"))
                && result.contains("Correct the XQuery there");
    }
}
