package io.github.xqrest.store;

import java.sql.ResultSet;
import java.sql.SQLException;

/**
 * A document as a listing or search names it, without its content.
 *
 * @param id grows in the order in which documents were first stored
 * @param revision different after every write
 */
public record Entry(long id, String uri, String revision, Content.Kind kind, String mediaType, double score) {
    static final String COLUMNS = "d.uri, d.revision, d.kind, d.media_type, d.id";

    static Entry of(ResultSet row, double score) throws SQLException {
        return new Entry(
                row.getLong(5),
                row.getString(1),
                row.getString(2),
                Content.Kind.valueOf(row.getString(3)),
                row.getString(4),
                score);
    }
}
