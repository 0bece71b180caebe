package io.github.xqrest.store.isolation;

import io.github.xqrest.store.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What a snapshot has read. If the reader turns out to write, each read is repeated under locks and must give the same result. */
final class ReadSet {
    private record Read(Query scope, BooleanSupplier stillTrue) {}

    private final List<Read> reads = new ArrayList<>();

    <T> T add(Query scope, T result, Supplier<T> statement, Function<T, Object> digest) {
        Object seen = digest.apply(result);
        reads.add(new Read(scope, () -> seen.equals(digest.apply(statement.get()))));
        return result;
    }

    Stream<Query> scopes() {
        return reads.stream().map(Read::scope);
    }

    boolean validate() {
        return reads.stream().allMatch(read -> read.stillTrue.getAsBoolean());
    }
}
