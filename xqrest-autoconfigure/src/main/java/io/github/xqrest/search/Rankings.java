package io.github.xqrest.search;

import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.LongSupplier;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The searches that a request has made lately, so that {@code cts:score} and {@code cts:remainder} can find a node in them. */
public final class Rankings {
    /** MarkLogic's scores are integers, and ours lie from 0 to 1. */
    public static final int SCALE = 10_000;

    private static final int MOST = 32;

    private final Deque<Function<NodeInfo, @Nullable Rank>> searches = new ArrayDeque<>();

    /** @param remainder how many results there are from this one on */
    public record Rank(double score, LongSupplier remainder) {}

    public static Rankings of(UnitOfWork work) {
        return work.attribute(Rankings.class, Rankings::new);
    }

    /** @param search returns null for a node that it has not given */
    void add(Function<NodeInfo, @Nullable Rank> search) {
        searches.addFirst(search);
        if (searches.size() > MOST) {
            searches.removeLast();
        }
    }

    /** Returns the node's rank in the latest search that has given it. A node of no search has the score 0. */
    public Rank rankOf(NodeInfo node) {
        return searches.stream()
                .map(search -> search.apply(node))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(new Rank(0, () -> 0));
    }
}
