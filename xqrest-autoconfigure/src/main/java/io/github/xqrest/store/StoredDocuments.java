package io.github.xqrest.store;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.IndexedIterator;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.str.StringView;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.UncheckedXPathException;
import org.jspecify.annotations.Nullable;

/**
 * The documents that match a query, as a sequence that reads no more than is used: counting needs one statement, and
 * the documents themselves at most two more, one for the page first asked for and one for the rest.
 */
public final class StoredDocuments implements GroundedValue {
    private static final int PAGE = 10;

    private final Documents documents;
    private final Query query;
    private final Map<String, Database.Parsed> parsed = new HashMap<>();
    private @Nullable List<Entry> entries;
    private boolean pageRead;

    StoredDocuments(Documents documents, Query query) {
        this.documents = documents;
        this.query = query;
    }

    /** For a search within these documents, which then need not be listed. */
    public Query query() {
        return query;
    }

    List<Entry> entries() {
        if (entries == null) {
            entries = catchable(() -> documents.search().entries(query));
        }
        return entries;
    }

    @Override
    public @Nullable Item itemAt(int index) {
        if (index < 0 || index >= entries().size()) {
            return null;
        }
        String uri = entries().get(index).uri();
        if (!parsed.containsKey(uri)) {
            read(
                    pageRead
                            ? entries()
                            : entries().subList(index, Math.min(entries().size(), index + PAGE)));
            pageRead = true;
        }
        return documents.remember(requireNonNull(parsed.get(uri))).head();
    }

    private void read(List<Entry> wanted) {
        parsed.putAll(catchable(() -> documents.resolve(wanted.stream()
                .filter(entry -> !parsed.containsKey(entry.uri()))
                .toList())));
    }

    /** Saxon asks for items outside any function call, where a Java exception would not become an XQuery error. */
    private static <T> T catchable(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (UncheckedXPathException raised) {
            throw raised;
        } catch (RuntimeException failure) {
            throw QueryException.unchecked(failure);
        }
    }

    @Override
    public @Nullable Item head() {
        return itemAt(0);
    }

    @Override
    public int getLength() {
        return entries().size();
    }

    @Override
    public GroundedValue subsequence(int start, int length) {
        int from = Math.min(Math.max(0, start), getLength());
        List<Entry> page = entries().subList(from, (int) Math.min(getLength(), (long) from + Math.max(0, length)));
        read(page);
        return Values.sequence(IntStream.range(from, from + page.size())
                .mapToObj(index -> requireNonNull(itemAt(index)))
                .toList());
    }

    @Override
    public SequenceIterator iterate() {
        return new IndexedIterator(this);
    }

    @Override
    public boolean effectiveBooleanValue() {
        return getLength() > 0;
    }

    @Override
    public UnicodeString getUnicodeStringValue() {
        return StringView.of(getStringValue());
    }

    @Override
    public String getStringValue() {
        return Values.joined(this);
    }
}
