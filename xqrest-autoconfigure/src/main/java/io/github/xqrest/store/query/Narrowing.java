package io.github.xqrest.store.query;

import io.github.xqrest.store.Query;
import io.github.xqrest.store.sql.Sql;
import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * The access path of a statement: where it starts, so that it need not test every document.
 *
 * @param documents the FROM clause, which names the documents {@code d}
 */
public record Narrowing(Sql documents) {
    /** Counting stops here: a list this long is no help in choosing the shortest. */
    static final int MANY = 500;

    public static final Narrowing NONE = new Narrowing(Sql.of("xqrest_document d"));

    /**
     * Joins from a list of ids. With {@code d.id IN (...)}, H2 would run the subquery again for each row if the subquery is a union or its
     * table has been written to lately.
     *
     * @param ids selects each {@code document_id} once
     */
    public static Narrowing to(Sql ids) {
        return new Narrowing(Sql.of("(?) chosen LEFT JOIN xqrest_document d ON d.id = chosen.document_id", ids));
    }

    /** Returns the FROM and WHERE clauses. A list of ids may name documents that are gone. */
    public Sql from(Sql test) {
        return Sql.of("FROM ? WHERE d.id IS NOT NULL AND ?", documents, test);
    }

    /** Whether the index of URIs leaves so few documents that a long list would be the worse start. */
    public static boolean hasFewUris(Query query, SqlConditions conditions, JdbcTemplate jdbc) {
        return query.required().anyMatch(part -> {
            if (part instanceof Query.InDirectory folder) {
                Sql below = conditions.of(new Query.InDirectory(folder.prefix()));
                return count(Sql.of("SELECT d.id FROM xqrest_document d WHERE ?", below), jdbc) < MANY;
            }
            List<Query> any = part.alternatives();
            return any.size() <= Sql.MAX_ARRAY_SIZE && any.stream().allMatch(Query.HasUri.class::isInstance);
        });
    }

    /** Counts the rows, up to {@link #MANY}. */
    static int count(Sql ids, JdbcTemplate jdbc) {
        return ids.first(MANY).numbers(jdbc).length;
    }
}
