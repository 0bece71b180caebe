package io.github.xqrest.engine.language;

import com.ibm.icu.text.RuleBasedCollator;
import com.ibm.icu.text.SearchIterator;
import com.ibm.icu.text.StringSearch;
import io.github.xqrest.engine.Values;
import java.text.StringCharacterIterator;
import net.sf.saxon.expr.sort.AtomicMatchKey;
import net.sf.saxon.lib.SubstringMatcher;
import net.sf.saxon.str.StringView;
import net.sf.saxon.str.UnicodeString;
import org.jspecify.annotations.Nullable;

/** Compares and finds text by the Unicode Collation Algorithm. */
record IcuCollation(String uri, RuleBasedCollator collator) implements SubstringMatcher {
    private record Span(int start, int end) {}

    @Override
    public String getCollationURI() {
        return uri;
    }

    @Override
    public int compareStrings(UnicodeString one, UnicodeString other) {
        return collator.compare(one.toString(), other.toString());
    }

    @Override
    public boolean comparesEqual(UnicodeString one, UnicodeString other) {
        return compareStrings(one, other) == 0;
    }

    @Override
    public AtomicMatchKey getCollationKey(UnicodeString text) {
        return Values.binary(collator.getCollationKey(text.toString()).toByteArray());
    }

    @Override
    public boolean contains(UnicodeString text, UnicodeString part) {
        return find(text, part, false) != null;
    }

    @Override
    public boolean startsWith(UnicodeString text, UnicodeString part) {
        Span first = find(text, part, false);
        return first != null && isIgnored(text.toString().substring(0, first.start));
    }

    @Override
    public boolean endsWith(UnicodeString text, UnicodeString part) {
        Span last = find(text, part, true);
        return last != null && isIgnored(text.toString().substring(last.end));
    }

    @Override
    public UnicodeString substringBefore(UnicodeString text, UnicodeString part) {
        Span first = find(text, part, false);
        return StringView.of(first == null ? "" : text.toString().substring(0, first.start));
    }

    @Override
    public UnicodeString substringAfter(UnicodeString text, UnicodeString part) {
        Span first = find(text, part, false);
        return StringView.of(first == null ? "" : text.toString().substring(first.end));
    }

    private boolean isIgnored(String text) {
        return collator.compare(text, "") == 0;
    }

    private @Nullable Span find(UnicodeString within, UnicodeString part, boolean last) {
        String text = within.toString();
        if (isIgnored(part.toString())) {
            return last ? new Span(text.length(), text.length()) : new Span(0, 0);
        }
        if (text.isEmpty()) {
            return null;
        }
        StringSearch search = new StringSearch(part.toString(), new StringCharacterIterator(text), collator);
        int start = last ? search.last() : search.first();
        return start == SearchIterator.DONE ? null : new Span(start, start + search.getMatchLength());
    }
}
