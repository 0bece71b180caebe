package io.github.xqrest.fulltext;

import io.github.xqrest.engine.Nodes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import org.jspecify.annotations.Nullable;

/** The text of an element, and where markup ends a word in it or only runs through one. */
final class MixedText {
    private static final String TEI = "http://www.tei-c.org/ns/1.0";
    private static final String HYPHENS = "-\u00AD\u00AC\u2010\u2011\u2E17=";

    /** Elements of TEI, JATS, DocBook, DITA and HTML that stand among text and are never part of a word. */
    private static final Set<String> APART = Set.of(
            "lb",
            "pb",
            "cb",
            "gb",
            "br",
            "break",
            "hr",
            "note",
            "fn",
            "footnote",
            "fw",
            "p",
            "para",
            "l",
            "li",
            "item",
            "div",
            "head",
            "label",
            "title",
            "td",
            "th",
            "cell",
            "space",
            "indexterm");

    /** Typed in place of an ayn, and then within a word. */
    private static final Pattern AYN = Pattern.compile("(?<=[\\p{L}\\p{M}])[\u2018`](?=\\p{L})");

    private final StringBuilder collected = new StringBuilder();
    private final BitSet seams = new BitSet(0);
    private final BitSet breaks = new BitSet(0);

    /** Where {@code break="no"} says that the word goes on. */
    private final BitSet continued = new BitSet(0);

    private String text = "";

    private MixedText() {}

    static MixedText of(String plain) {
        MixedText mixed = new MixedText();
        mixed.text = plain;
        return mixed;
    }

    static MixedText of(NodeInfo top) {
        if (!Nodes.isElement(top) && !Nodes.isDocument(top)) {
            return of(top.getStringValue());
        }
        record Open(SequenceIterator children, boolean ofFields, boolean apart) {}
        MixedText mixed = new MixedText();
        Deque<Open> open = new ArrayDeque<>(List.of(new Open(top.iterateChildAxis(null), false, false)));
        while (!open.isEmpty()) {
            Item child = open.getFirst().children.next();
            int at = mixed.collected.length();
            if (child == null) {
                mixed.markBreak(open.pop().apart, at);
            } else if (Nodes.isText(child)) {
                mixed.seams.set(at);
                mixed.collected.append(child.getStringValue());
            } else if (Nodes.isElement(child)) {
                NodeInfo element = (NodeInfo) child;
                boolean apart = APART.contains(element.getLocalPart()) || open.getFirst().ofFields;
                if (isNoBreak(element)) {
                    mixed.continued.set(at);
                }
                mixed.markBreak(apart, at);
                open.push(new Open(
                        element.iterateChildAxis(null),
                        hasOnlyFields(element) && Nodes.elements(element).size() > 1,
                        apart));
            }
        }
        mixed.text = mixed.collected.toString();
        return mixed;
    }

    private void markBreak(boolean apart, int at) {
        if (apart) {
            breaks.set(at);
        }
    }

    /** Whether it has no text of its own, so that its children are not parts of one sentence. */
    static boolean hasOnlyFields(NodeInfo node) {
        for (NodeInfo child : node.children()) {
            if (Nodes.isText(child) ? !child.getStringValue().isBlank() : isNoBreak(child)) {
                return false;
            }
        }
        return Nodes.isDocument(node) || (Nodes.isElement(node) && !Nodes.isNamed(node, TEI, "w"));
    }

    private static boolean isNoBreak(NodeInfo node) {
        return Nodes.isElement(node) && "no".equals(Nodes.attribute(node, "break"));
    }

    String text() {
        return text;
    }

    /** The words of each text node. */
    List<Words.Word> parts() {
        return wordsBetween(text, seams);
    }

    /** Null if no markup can be within a word. */
    @Nullable
    List<Words.Word> wholeWords() {
        boolean joins = !continued.isEmpty()
                || seams.stream()
                        .anyMatch(at -> at > 0
                                && !breaks.get(at)
                                && isInWord(text.charAt(at - 1))
                                && isInWord(text.charAt(at)));
        boolean hasAyn = (text.indexOf('\u2018') >= 0 || text.indexOf('`') >= 0)
                && AYN.matcher(text).find();
        if (!joins && !hasAyn) {
            return null;
        }
        char[] joined = (hasAyn ? AYN.matcher(text).replaceAll(String.valueOf(Words.SOFT_HYPHEN)) : text).toCharArray();
        BitSet ends = (BitSet) breaks.clone();
        continued.stream().forEach(at -> {
            int from = at;
            int to = at;
            while (from > 0 && Character.isWhitespace(joined[from - 1])) {
                from--;
            }
            from -= from > 0 && HYPHENS.indexOf(joined[from - 1]) >= 0 ? 1 : 0;
            while (to < joined.length && Character.isWhitespace(joined[to])) {
                to++;
            }
            Arrays.fill(joined, from, to, Words.SOFT_HYPHEN);
            ends.clear(from, to + 1);
        });
        return wordsBetween(new String(joined), ends);
    }

    private static boolean isInWord(char unit) {
        int type = Character.getType(unit);
        return Character.isLetterOrDigit(unit)
                || Character.isSurrogate(unit)
                || unit == Words.SOFT_HYPHEN
                || type == Character.NON_SPACING_MARK
                || type == Character.COMBINING_SPACING_MARK;
    }

    private static List<Words.Word> wordsBetween(String text, BitSet cuts) {
        List<Words.Word> words = new ArrayList<>();
        for (int from = 0, to; from < text.length(); from = to) {
            int cut = cuts.nextSetBit(from + 1);
            to = cut < 0 ? text.length() : cut;
            Words.locate(text, from, to, words);
        }
        return words;
    }
}
