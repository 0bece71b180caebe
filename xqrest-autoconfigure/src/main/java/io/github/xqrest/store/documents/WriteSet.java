package io.github.xqrest.store.documents;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The changes of one transaction, in order. Lazy lists consult it in order to hide the writes that came after them. It keeps only the
 * changes at the places of such lists, so that a large import or deletion takes no memory.
 */
public final class WriteSet {
    private static final int MOST_PLACES = 32;

    private final Set<Query> followed = new HashSet<>(0);
    private final List<Change> changes = new ArrayList<>(0);
    private final Map<Long, List<Integer>> byDocument = new HashMap<>(0);

    /** A document with the collections that it is in. */
    public record Version(Entry entry, Set<String> collections) {
        public boolean isIn(Query place) {
            return entry.isAt(place, collections::contains);
        }
    }

    /** One write. {@code before} is null for an insert, and {@code after} for a deletion. */
    public record Change(@Nullable Version before, @Nullable Version after) {
        public long id() {
            return requireNonNullElse(before, after).entry.id();
        }
    }

    /** Keeps the changes at a place from now on, and returns the current position. */
    public int follow(Query place) {
        if (followed.size() <= MOST_PLACES) {
            followed.add(place);
        }
        return position();
    }

    public boolean follows(@Nullable Version version) {
        return version != null
                && (followed.size() > MOST_PLACES || followed.stream().anyMatch(version::isIn));
    }

    public void add(Change change) {
        if (!follows(change.before) && !follows(change.after)) {
            return;
        }
        byDocument.computeIfAbsent(change.id(), id -> new ArrayList<>(1)).add(changes.size());
        changes.add(change);
    }

    /** Returns the current position, which is the number of changes so far. */
    public int position() {
        return changes.size();
    }

    /** Forgets the changes since a position, which the database has rolled back. */
    public void truncate(int position) {
        while (position() > position) {
            List<Integer> ofDocument =
                    requireNonNull(byDocument.get(changes.remove(position() - 1).id()));
            ofDocument.remove(ofDocument.size() - 1);
        }
    }

    public boolean touches(Query place, int since) {
        return changes.subList(since, position()).stream()
                .flatMap(change -> Stream.of(change.before, change.after))
                .anyMatch(version -> version != null && version.isIn(place));
    }

    /** Returns the first change to a document since a position, or null. */
    public @Nullable Change firstChangeOf(long id, int since) {
        for (int at : byDocument.getOrDefault(id, List.of())) {
            if (at >= since) {
                return changes.get(at);
            }
        }
        return null;
    }

    /** Returns the documents that existed at a position and have changed since, as they were then. */
    public List<Version> replaced(int since) {
        return changes.subList(since, position()).stream()
                .filter(change -> change == firstChangeOf(change.id(), since))
                .map(Change::before)
                .filter(Objects::nonNull)
                .toList();
    }
}
