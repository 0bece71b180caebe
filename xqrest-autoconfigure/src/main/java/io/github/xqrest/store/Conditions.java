package io.github.xqrest.store;

import java.util.List;

/** A query as a condition on the document {@code d} and its text {@code t}. */
final class Conditions {
    private Conditions() {}

    static Sql of(Query query) {
        if (query instanceof Query.And all) {
            return Sql.join(" AND ", all.parts().stream().map(Conditions::of).toList(), Sql.TRUE);
        }
        if (query instanceof Query.Or any) {
            return Sql.join(" OR ", any.parts().stream().map(Conditions::of).toList(), Sql.FALSE);
        }
        if (query instanceof Query.Not not) {
            return Sql.of("NOT (?)", of(not.part()));
        }
        if (query instanceof Query.Phrase phrase) {
            return contains("t.words", phrase.words());
        }
        if (query instanceof Query.InField field) {
            return Sql.of("EXISTS (SELECT 1 FROM xqrest_value v WHERE v.document_id = d.id AND ?)", onValue(field));
        }
        if (query instanceof Query.InCollection collection) {
            return Sql.of(
                    "EXISTS (SELECT 1 FROM xqrest_collection c WHERE c.document_id = d.id AND c.name = ?)",
                    collection.name());
        }
        if (query instanceof Query.InDirectory directory) {
            // A range, unlike LIKE, needs no escaping and uses the index. '0' is the character after '/'.
            String prefix = directory.prefix();
            Sql depth = directory.deep()
                    ? Sql.TRUE
                    : Sql.of("POSITION('/' IN SUBSTRING(d.uri FROM LENGTH(CAST(? AS VARCHAR)) + 1)) = 0", prefix);
            return Sql.of(
                    "(d.uri >= ? AND d.uri < ? AND ?)", prefix, prefix.substring(0, prefix.length() - 1) + "0", depth);
        }
        return query instanceof Query.HasUri document ? Sql.of("d.uri = ?", document.uri()) : Sql.of("d.kind = 'XML'");
    }

    static Sql onValue(Query.InField field) {
        return Sql.of("v.field = ? AND ?", field.name(), of(field.test()));
    }

    private static Sql of(Query.Test test) {
        if (test instanceof Query.Compare compare) {
            String column = compare.value() instanceof Double ? "v.number_value " : "v.text_value ";
            return Sql.of(
                    column + compare.operator().sql + " ?",
                    compare.value() instanceof String text ? Indexer.indexable(text) : compare.value());
        }
        if (test instanceof Query.Between between) {
            return Sql.join(
                    " AND ", between.bounds().stream().map(Conditions::of).toList(), Sql.TRUE);
        }
        return test instanceof Query.Contains contains
                ? contains("v.words", contains.words())
                : Sql.of("v.words = ?", Words.spaced(((Query.HasWordsOnly) test).words()));
    }

    private static Sql contains(String column, List<String> words) {
        return words.isEmpty()
                ? Sql.FALSE
                : Sql.of("POSITION(CAST(? AS VARCHAR) IN " + column + ") > 0", Words.spaced(words));
    }

    /** Grows with how often the phrases occur, and falls slowly with the length of the text. */
    static Sql relevance(Query query) {
        List<Sql> frequencies = query.soughtPhrases().stream()
                .map(Words::spaced)
                .map(phrase -> Sql.of(
                        "LN(1 + CAST(LENGTH(t.words) - LENGTH(REPLACE(t.words, CAST(? AS VARCHAR), '')) AS DOUBLE PRECISION) / LENGTH(CAST(? AS VARCHAR)))",
                        phrase,
                        phrase))
                .toList();
        return frequencies.isEmpty()
                ? Sql.of("0")
                : Sql.of(
                        "? / (1 + LN(1 + CAST(LENGTH(t.words) AS DOUBLE PRECISION) / 2000))",
                        Sql.join(" + ", frequencies, Sql.FALSE));
    }
}
