package io.github.xqrest.store.query;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.fulltext.IndexedText;
import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.index.PostgresWordTable;
import io.github.xqrest.store.sql.Sql;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns the words of a search into a query for PostgreSQL's full-text index. */
final class PostgresNarrowing {
    private PostgresNarrowing() {}

    static Narrowing of(Query query) {
        String terms = tsquery(query);
        return terms == null
                ? Narrowing.NONE
                : Narrowing.by(Sql.of(
                        "t.terms @@ CAST(? AS tsquery)",
                        terms + " | " + PostgresWordTable.lexeme(IndexedText.TOO_MANY_TERMS)));
    }

    private static @Nullable String tsquery(Query query) {
        if (query instanceof Query.Phrase phrase && !phrase.words().isEmpty()) {
            return phrase.words().stream()
                    .map(word -> PostgresWordTable.lexeme(Words.term(word)))
                    .collect(joining(" & ", "(", ")"));
        }
        if (query instanceof Query.InField field && field.indexedWords() != null) {
            return "(" + tsquery(requireNonNull(field.indexedWords())) + " | "
                    + PostgresWordTable.lexeme(IndexedText.SPLIT_WORDS) + ")";
        }
        List<Query> parts =
                query instanceof Query.And all ? all.parts() : query instanceof Query.Or any ? any.parts() : List.of();
        List<String> known = parts.stream()
                .map(PostgresNarrowing::tsquery)
                .filter(Objects::nonNull)
                .toList();
        boolean unusable = known.isEmpty() || (query instanceof Query.Or && known.size() < parts.size());
        return unusable ? null : known.stream().collect(joining(query instanceof Query.Or ? " | " : " & ", "(", ")"));
    }
}
