package io.github.xqrest.store.index;

import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.IndexedText;
import io.github.xqrest.fulltext.Words;
import io.github.xqrest.store.isolation.LockPlan;
import io.github.xqrest.store.isolation.MaintenanceTransactions;
import io.github.xqrest.store.sql.BackgroundMaintenance;
import io.github.xqrest.store.sql.H2Platform;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.Sql;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.RowCallbackHandler;

/**
 * The index of words on H2. With a row for each word of each document, every commit would write much of that index anew. So a
 * writer only leaves its text as pending, under a new version number. In the background, pending texts are packed into a
 * segment, together with those of smaller segments. A segment never changes: a version that is gone just matches no document.
 */
final class WordSegments {
    /** Less than this is searched as fast as a segment is read. */
    private static final int LEAST_WEIGHT = 32 << 10;

    /** So much text is packed at once, besides one of any size. */
    private static final int MOST_WEIGHT = 4 << 20;

    private static final int WEIGHT_OF_A_ROW = 128;
    private static final Duration LOCK_TIMEOUT = Duration.ofMillis(200);

    /** The term that every text has. */
    private static final String MEMBERS = "";

    private final JdbcTemplate jdbc;
    private final BackgroundMaintenance maintenance;
    private final MaintenanceTransactions steps;
    private final AtomicLong written = new AtomicLong();

    /** @param id that of its first bucket */
    private record Segment(long id, int buckets, long weight) {}

    WordSegments(JdbcTemplate jdbc, BackgroundMaintenance maintenance, MaintenanceTransactions steps) {
        this.jdbc = jdbc;
        this.maintenance = maintenance;
        this.steps = steps;
        maintenance.add(this::step);
    }

    void addPending(long version, int length) {
        jdbc.update("INSERT INTO xqrest_word_pending VALUES (?, ?)", version, length + WEIGHT_OF_A_ROW);
        written.addAndGet(length + WEIGHT_OF_A_ROW);
    }

    void afterCommit() {
        if (written.get() >= LEAST_WEIGHT) {
            written.set(0);
            maintenance.wake();
        }
    }

    /** With one statement, so that no text is missed while it moves. A version may come twice, or be gone. */
    List<ByteBuffer> listsOf(String term, JdbcTemplate within) {
        List<ByteBuffer> lists = new ArrayList<>();
        String needle = Words.isWholeTerm(term) ? Words.spaced(List.of(term)) : " " + term;
        AtomicLong searched = new AtomicLong();
        within.query(
                """
                SELECT (SELECT p.postings FROM xqrest_word_bucket p WHERE p.id = s.id + MOD(?, s.buckets)), 0, 0, 0 FROM xqrest_word_segment s
                UNION ALL SELECT NULL, n.version, LENGTH(t.words) - LENGTH(REPLACE(t.words, ?, '')), n.weight FROM xqrest_word_pending n
                LEFT JOIN xqrest_word_version v ON v.version = n.version LEFT JOIN xqrest_words t ON t.document_id = v.document_id""",
                (RowCallbackHandler) row -> {
                    byte[] bucket = row.getBytes(1);
                    if (bucket != null) {
                        lists.add(Postings.listIn(bucket, term));
                    } else if (row.getInt(3) > 0) {
                        lists.add(Postings.listOf(
                                row.getLong(2), Math.min(IndexedText.MOST_FREQUENT, row.getInt(3) / needle.length())));
                    }
                    searched.addAndGet(row.getLong(4));
                },
                Postings.hash(term),
                needle);
        if (searched.get() >= LEAST_WEIGHT) {
            maintenance.wake();
        }
        return lists;
    }

    private boolean step(Platform platform) {
        if (!(platform instanceof H2Platform)
                || Sql.of(
                                        "SELECT COALESCE(sum(weight), 0) FROM (SELECT weight FROM xqrest_word_pending FETCH FIRST ? ROWS ONLY) p",
                                        LEAST_WEIGHT / WEIGHT_OF_A_ROW)
                                .number(jdbc)
                        < LEAST_WEIGHT) {
            return false;
        }
        steps.attempt(platform, locks -> locks.take(LOCK_TIMEOUT, LockPlan::maintenance) && pack());
        return true;
    }

    private boolean pack() {
        SortedSet<Long> versions = new TreeSet<>();
        long weight = 0;
        for (long[] pending : Sql.of(
                        "SELECT version, weight FROM xqrest_word_pending ORDER BY version FETCH FIRST ? ROWS ONLY",
                        MOST_WEIGHT / WEIGHT_OF_A_ROW)
                .query(jdbc, (row, number) -> new long[] {row.getLong(1), row.getLong(2)})) {
            if (weight < MOST_WEIGHT) {
                versions.add(pending[0]);
                weight += pending[1];
            }
        }
        Sql.batch(
                "DELETE FROM xqrest_word_pending WHERE version = ?",
                Values.each(versions, version -> new Object[] {version}),
                jdbc);
        List<Segment> segments = Sql.of("SELECT id, buckets, weight FROM xqrest_word_segment ORDER BY weight")
                .query(jdbc, (row, number) -> new Segment(row.getLong(1), row.getInt(2), row.getLong(3)));
        for (Segment segment : toMerge(segments, weight)) {
            versions.addAll(membersOf(segment));
            jdbc.update("DELETE FROM xqrest_word_segment WHERE id = ?", segment.id);
            jdbc.update(
                    "DELETE FROM xqrest_word_bucket WHERE id >= ? AND id < ?",
                    segment.id,
                    segment.id + segment.buckets);
        }
        write(
                segments.stream()
                        .mapToLong(segment -> segment.id + segment.buckets)
                        .max()
                        .orElse(0),
                List.copyOf(versions));
        return true;
    }

    /** Those not much larger than what is being packed, so that there stay few; and now and then one that is mostly outdated. */
    private List<Segment> toMerge(List<Segment> lightestFirst, long pending) {
        int count = 0;
        for (long weight = pending; count < lightestFirst.size(); count++) {
            long next = lightestFirst.get(count).weight;
            if (next > 2 * weight || weight + next > MOST_WEIGHT) {
                break;
            }
            weight += next;
        }
        List<Segment> merged = new ArrayList<>(lightestFirst.subList(0, count));
        if (count < lightestFirst.size()) {
            Segment other = lightestFirst.get(ThreadLocalRandom.current().nextInt(count, lightestFirst.size()));
            if (isMostlyGone(other)) {
                merged.add(other);
            }
        }
        return merged;
    }

    private boolean isMostlyGone(Segment segment) {
        List<Long> members = membersOf(segment);
        Collections.shuffle(members);
        List<Long> sample = members.subList(0, Math.min(members.size(), 32));
        return 2
                        * Sql.of("SELECT count(*) FROM xqrest_word_version WHERE ?", Sql.isAmong("version", sample))
                                .number(jdbc)
                < sample.size();
    }

    private List<Long> membersOf(Segment segment) {
        List<Long> versions = new ArrayList<>();
        jdbc.query(
                "SELECT postings FROM xqrest_word_bucket WHERE id = ?",
                (RowCallbackHandler) row -> Postings.read(
                        Postings.listIn(row.getBytes(1), MEMBERS),
                        Long.MAX_VALUE,
                        (version, one) -> versions.add(version)),
                segment.id + Postings.hash(MEMBERS) % segment.buckets);
        return versions;
    }

    private void write(long id, List<Long> versions) {
        Postings postings = new Postings();
        long weight = 0;
        for (long version : versions) {
            for (String text : Sql.of(
                            "SELECT (SELECT t.words FROM xqrest_words t WHERE t.document_id = v.document_id) FROM xqrest_word_version v WHERE v.version = ?",
                            version)
                    .strings(jdbc)) {
                postings.add(MEMBERS, version, 1);
                IndexedText.termsIn(text).forEach((term, frequency) -> postings.add(term, version, frequency));
                weight += text.length() + WEIGHT_OF_A_ROW;
            }
        }
        if (weight > 0) {
            List<byte[]> buckets = postings.buckets();
            jdbc.update("INSERT INTO xqrest_word_segment VALUES (?, ?, ?)", id, buckets.size(), weight);
            Sql.batch(
                    "INSERT INTO xqrest_word_bucket VALUES (?, ?)",
                    IntStream.range(0, buckets.size())
                            .mapToObj(at -> new Object[] {id + at, buckets.get(at)})
                            .toList(),
                    jdbc);
        }
    }
}
