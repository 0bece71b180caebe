package io.github.xqrest.store;

import io.github.xqrest.compatibility.Profile;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import net.sf.saxon.str.StringView;
import org.jspecify.annotations.Nullable;

/** Finds, counts and orders the documents that a transaction sees. */
public interface Search {
    Comparator<String> CODE_POINTS = (one, other) -> StringView.of(one).compareTo(StringView.of(other));

    /** @param field null for relevance */
    record Order(@Nullable String field, boolean numeric, boolean descending) {
        public static final Order RELEVANCE = new Order(null, true, true);

        /** For a place: its XML documents and then its others, each in the order in which they were first stored. */
        public static final Order STORING = new Order(null, false, false);

        public static Order ofListings(Profile profile) {
            return profile.has(Profile.Switch.COLLECTIONS_IN_STORING_ORDER) ? STORING : RELEVANCE;
        }
    }

    /** Returns all matches, by relevance. A long list is kept outside the heap, so do not copy it. */
    default List<Entry> entries(Query query) {
        return page(query, List.of(Order.RELEVANCE), 0, Integer.MAX_VALUE);
    }

    /** Returns one page of the matches. Ties are ordered by URI. */
    List<Entry> page(Query query, List<Order> orders, long offset, int length);

    long count(Query query);

    /** @param query a {@linkplain Query#isPlace place} */
    boolean exists(Query query);

    /** Returns how many of the matches have each value of a field or, for a null field, are in each collection. */
    Map<String, Long> facet(Query query, @Nullable String field);
}
