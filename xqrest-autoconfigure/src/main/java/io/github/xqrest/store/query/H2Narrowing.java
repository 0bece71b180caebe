package io.github.xqrest.store.query;

import io.github.xqrest.store.Query;
import io.github.xqrest.store.sql.Sql;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/** Picks the shortest list of documents that H2 can start a search from. Its own planner cannot tell. */
record H2Narrowing(SqlConditions conditions, JdbcTemplate jdbc) {

    /** @param ids selects each {@code document_id} once */
    private record Candidates(Sql ids, long count) {}

    Narrowing of(Query query) {
        Candidates candidates = candidates(query);
        return candidates == null
                        || (candidates.count() >= Narrowing.MANY && Narrowing.hasFewUris(query, conditions, jdbc))
                ? Narrowing.NONE
                : Narrowing.to(candidates.ids());
    }

    private @Nullable Candidates candidates(Query query) {
        if (query instanceof Query.And all) {
            return fewest(all.parts().stream().map(part -> candidates(part)));
        }
        if (query instanceof Query.Or any
                && !any.parts().isEmpty()
                && any.parts().size() <= Narrowing.MANY) {
            List<Candidates> each = any.parts().stream()
                    .map(part -> candidates(part))
                    .filter(Objects::nonNull)
                    .toList();
            return each.size() < any.parts().size()
                    ? null
                    : new Candidates(
                            Sql.join(
                                    " UNION ",
                                    each.stream().map(Candidates::ids).toList(),
                                    Sql.FALSE),
                            each.stream().mapToLong(Candidates::count).sum());
        }
        if (query instanceof Query.InCollection collection) {
            return counted(Sql.of("SELECT document_id FROM xqrest_collection WHERE name = ?", collection.name()));
        }
        if (query instanceof Query.InField field) {
            return counted(Sql.of(
                    "SELECT DISTINCT document_id FROM xqrest_field_value v WHERE v.field = ? AND ?",
                    field.name(),
                    conditions.of(field.test())));
        }
        return null;
    }

    private static @Nullable Candidates fewest(Stream<@Nullable Candidates> choices) {
        return choices.filter(Objects::nonNull)
                .min(Comparator.comparingLong(Candidates::count))
                .orElse(null);
    }

    private Candidates counted(Sql ids) {
        return new Candidates(ids, Narrowing.count(ids, jdbc));
    }
}
