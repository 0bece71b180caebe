package io.github.xqrest.store;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What a reader has seen without locks, so that another transaction can check that it is still true. */
final class ReadSet {
    private record Read(Query scope, BooleanSupplier stillTrue) {}

    private final List<Read> reads = new ArrayList<>();

    /** @param essence what of the result has to be kept to tell whether it has changed */
    <T> T note(Query scope, T result, Supplier<T> statement, Function<T, Object> essence) {
        Object seen = essence.apply(result);
        reads.add(new Read(scope, () -> seen.equals(essence.apply(statement.get()))));
        return result;
    }

    int count() {
        return reads.size();
    }

    Stream<Query> scopes() {
        return reads.stream().map(Read::scope);
    }

    boolean areStillTrue() {
        return reads.stream().allMatch(read -> read.stillTrue.getAsBoolean());
    }
}
