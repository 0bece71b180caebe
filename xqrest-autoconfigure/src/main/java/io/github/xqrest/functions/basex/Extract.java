package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.fulltext.Marks;
import io.github.xqrest.fulltext.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** The text of a node with its matching words marked one by one, and perhaps shortened round them. */
final class Extract {
    private static final String DOTS = "...";

    private final String text;

    /** Where the plain and the marked parts start in turn, and at last where the text ends. */
    private final List<Integer> bounds = new ArrayList<>(List.of(0));

    Extract(String text, List<Marks.Mark> marks) {
        this.text = text;
        String joined = Words.joined(text);
        marks.forEach(mark ->
                Words.locate(joined, mark.start(), mark.end(), (start, end) -> Collections.addAll(bounds, start, end)));
        bounds.add(text.length());
    }

    int words() {
        return bounds.size() / 2 - 1;
    }

    private String part(int index) {
        return text.substring(bounds.get(index), bounds.get(index + 1));
    }

    /** @param length how many characters of the text to keep. The first marked word is kept in any case */
    void write(String element, int length, TreeBuilder tree) {
        int shown = 0;
        int room = length;
        for (; shown < words() && (shown == 0 || part(2 * shown + 1).length() <= room); shown++) {
            room -= part(2 * shown + 1).length();
        }
        List<String> gaps = new ArrayList<>(
                IntStream.range(0, shown).mapToObj(word -> part(2 * word)).toList());
        gaps.add(text.substring(bounds.get(2 * shown)));
        int share = text.length() <= length ? length : shareOf(Math.max(0, room), gaps);
        for (int at = 0; at < gaps.size(); at++) {
            tree.text(shortened(gaps.get(at), at > 0, at < shown, share));
            if (at < shown) {
                tree.leaf("", element, part(2 * at + 1));
            }
        }
    }

    /** Returns the most characters that each gap may keep, so that all together fit into the room. */
    private static int shareOf(int room, List<String> gaps) {
        int[] lengths = gaps.stream().mapToInt(String::length).sorted().toArray();
        int left = room;
        for (int at = 0; at < lengths.length; at++) {
            if (lengths[at] > left / (lengths.length - at)) {
                return left / (lengths.length - at);
            }
            left -= lengths[at];
        }
        return room;
    }

    private static String shortened(String gap, boolean afterWord, boolean beforeWord, int share) {
        int length = gap.codePointCount(0, gap.length());
        if (length <= share) {
            return gap;
        }
        int tail = !beforeWord ? 0 : afterWord ? share / 2 : share;
        return gap.substring(0, gap.offsetByCodePoints(0, share - tail))
                + DOTS
                + gap.substring(gap.offsetByCodePoints(gap.length(), -tail));
    }
}
