package io.github.xqrest.store.documents;

import io.github.xqrest.store.Content;
import io.github.xqrest.store.Entry;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;

/** Reads {@link Entry entries} from rows of {@code xqrest_document d}, and makes and compares their revisions. */
public final class Entries {
    public static final String COLUMNS = "d.uri, d.revision, d.kind, d.media_type, d.id, OCTET_LENGTH(d.content)";

    /** The number of the first column after {@link #COLUMNS}. */
    public static final int NEXT = 7;

    private Entries() {}

    public static Entry of(ResultSet row, double score) throws SQLException {
        return new Entry(
                row.getLong(5),
                row.getString(1),
                row.getString(2),
                Content.Kind.valueOf(row.getString(3)),
                row.getString(4),
                row.getLong(6),
                score);
    }

    /** Returns a number that changes when any of the revisions does. */
    static long digest(List<Entry> entries) {
        long sum = 0;
        for (Entry entry : entries) {
            long hash = 0;
            for (int at = 0; at < entry.revision().length(); at++) {
                hash = hash * 1_000_003 + entry.revision().charAt(at);
            }
            sum += hash;
        }
        return sum;
    }

    /** Returns a UUID of version 7, which starts with the time. */
    static String newRevision() {
        UUID random = UUID.randomUUID();
        return new UUID(
                        System.currentTimeMillis() << 16 | 0x7000 | (random.getMostSignificantBits() & 0xFFF),
                        random.getLeastSignificantBits())
                .toString();
    }
}
