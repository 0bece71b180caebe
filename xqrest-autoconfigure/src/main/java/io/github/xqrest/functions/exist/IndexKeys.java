package io.github.xqrest.functions.exist;

import com.ibm.icu.text.BreakIterator;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Icu;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.store.Search;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;

/** {@code util:index-keys}: the values or the words of some nodes, with their frequencies. The nodes are read, and need no index. */
final class IndexKeys {
    /** eXist's default analyzer drops these. */
    private static final Set<String> STOP_WORDS = Set.of(
            "a an and are as at be but by for if in into is it no not of on or such that the their then there these they this to was will with"
                    .split(" "));

    private IndexKeys() {}

    private static final class Frequency {
        private final Set<Long> documents = new HashSet<>(2);
        private long occurrences;
    }

    static GroundedValue list(Call call) {
        String index = call.string(4, "range-index");
        if (!index.matches("(lucene|range)-index")) {
            throw QueryException.of(
                    "xqrest:option", "util:index-keys knows lucene-index and range-index, but not " + index + ".");
        }
        SortedMap<String, Frequency> keys = new TreeMap<>(Search.CODE_POINTS);
        for (Item node : Values.items(call.value(0))) {
            Watchdog.unwindIfStopped();
            for (String key : index.startsWith("lucene") ? words((NodeInfo) node) : List.of(node.getStringValue())) {
                if (key.startsWith(call.string(1))) {
                    Frequency frequency = keys.computeIfAbsent(key, first -> new Frequency());
                    frequency.occurrences++;
                    frequency.documents.add(((NodeInfo) node).getTreeInfo().getDocumentNumber());
                }
            }
        }
        long most = call.longValue(3, -1);
        List<GroundedValue> reports = new ArrayList<>();
        keys.entrySet().stream()
                .limit(most < 0 ? Long.MAX_VALUE : most)
                .forEach(key -> reports.add(call.apply(
                        (FunctionItem) call.item(2),
                        List.of(
                                Values.string(key.getKey()),
                                Values.sequence(List.of(
                                        Values.integer(key.getValue().occurrences),
                                        Values.integer(key.getValue().documents.size()),
                                        Values.integer(reports.size() + 1L)))))));
        return Values.flat(reports);
    }

    /** Splits by Unicode's rules, as Lucene does. The border of an element ends a word too. */
    private static List<String> words(NodeInfo node) {
        Icu.require("Listing the words of nodes");
        StringJoiner texts = new StringJoiner(" ");
        SequenceIterator all = node.iterateDescendantOrSelfAxis(null);
        for (Item part = all.next(); part != null; part = all.next()) {
            if (Nodes.isText(part) || Nodes.isAttribute(part)) {
                texts.add(part.getStringValue());
            }
        }
        String text = texts.toString();
        BreakIterator borders = BreakIterator.getWordInstance(Locale.ROOT);
        borders.setText(text);
        List<String> words = new ArrayList<>();
        for (int start = 0, end = borders.next(); end != BreakIterator.DONE; start = end, end = borders.next()) {
            String word = text.substring(start, end).toLowerCase(Locale.ROOT);
            if (borders.getRuleStatus() != BreakIterator.WORD_NONE && !STOP_WORDS.contains(word)) {
                words.add(word);
            }
        }
        return words;
    }
}
