package io.github.xqrest.store.query;

import io.github.xqrest.store.sql.Sql;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A set of documents by their ids, each with a score. */
final class Scores {
    /** H2 has no longer arrays. */
    private static final int PER_ARRAY = 65_536;

    private final long[] ids;
    private final double[] scores;

    private Scores(long[] ids, double[] scores) {
        this.ids = ids;
        this.scores = scores;
    }

    static Scores of(long[] ids, LongToDoubleFunction score) {
        long[] sorted = LongStream.of(ids).sorted().toArray();
        return new Scores(sorted, LongStream.of(sorted).mapToDouble(score).toArray());
    }

    /** Takes each document once, in any order. */
    static final class Builder {
        private final LongStream.Builder ids = LongStream.builder();
        private final DoubleStream.Builder scores = DoubleStream.builder();

        void add(long id, double score) {
            ids.add(id);
            scores.add(score);
        }

        Scores build() {
            long[] added = ids.build().toArray();
            double[] ofAdded = scores.build().toArray();
            Scores all = of(added, id -> 0);
            for (int at = 0; at < added.length; at++) {
                all.scores[Arrays.binarySearch(all.ids, added[at])] = ofAdded[at];
            }
            return all;
        }
    }

    /** Returns the ids in ascending order. */
    long[] ids() {
        return ids;
    }

    boolean has(long id) {
        return Arrays.binarySearch(ids, id) >= 0;
    }

    /** Returns 0 for a document that is not in the set. */
    double scoreOf(long id) {
        int at = Arrays.binarySearch(ids, id);
        return at < 0 ? 0 : scores[at];
    }

    Object digest() {
        return LongBuffer.wrap(ids);
    }

    /** Returns so many of the best documents, and those that tie with the last of them. */
    Scores best(long count) {
        if (count >= ids.length) {
            return this;
        }
        double least = DoubleStream.of(scores).sorted().toArray()[(int) (ids.length - Math.max(1, count))];
        return of(
                IntStream.range(0, ids.length)
                        .filter(at -> scores[at] >= least)
                        .mapToLong(at -> ids[at])
                        .toArray(),
                this::scoreOf);
    }

    /** Returns a statement that selects {@code document_id} and {@code score}. */
    Sql asTable() {
        List<Sql> parts = new ArrayList<>();
        for (int from = 0; from == 0 || from < ids.length; from += PER_ARRAY) {
            int to = Math.min(ids.length, from + PER_ARRAY);
            parts.add(Sql.of(
                    "SELECT document_id, score FROM UNNEST(CAST(? AS BIGINT ARRAY), CAST(? AS DOUBLE PRECISION ARRAY)) AS hits (document_id, score)",
                    Arrays.stream(ids, from, to).boxed().toArray(Long[]::new),
                    Arrays.stream(scores, from, to).boxed().toArray(Double[]::new)));
        }
        return Sql.join(" UNION ALL ", parts, Sql.FALSE);
    }
}
