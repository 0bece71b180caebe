package io.github.xqrest.store.jdbc;

import io.github.xqrest.store.Query;
import java.util.ArrayList;
import java.util.List;

/** The reads of a unit of work that found nothing because the store had no tables yet. They took no lock and had no snapshot. */
final class EarlyReads {
    private final List<Query> scopes = new ArrayList<>(0);

    void add(Query scope) {
        scopes.add(scope);
    }

    /** Called when the unit of work uses the store after all. A document that has since appeared in a scope is a conflict. */
    void validate(JdbcDocuments documents) {
        List<Query> read = List.copyOf(scopes);
        scopes.clear();
        if (read.stream().anyMatch(scope -> documents.search().exists(scope))) {
            throw documents.transaction().staleRead();
        }
    }
}
