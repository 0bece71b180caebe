package io.github.xqrest.fulltext;

/**
 * One occurrence of a word. Where markup runs through a word, the whole word and its parts share one position, as two readings.
 *
 * @param word as it is written. An index does not give it back, and a {@linkplain #isSeam seam} has none
 * @param slot 0 for an ordinary word. Otherwise its {@linkplain #slot(int, int, boolean) place} in a reading
 * @param boundary what separates it from the word before
 * @param node the number of the text node in which the words of this position start
 * @param lastNode the number of the text node in which they end
 * @param nodeLength the number of characters in the first of these nodes
 * @param start the offset in the string value of what has been read. An index has no offsets, sentences and paragraphs
 */
public record Token(
        String word,
        int position,
        int slot,
        Boundary boundary,
        int node,
        int lastNode,
        int nodeLength,
        int start,
        int end,
        int sentence,
        int paragraph) {

    /** The slot of a seam that changes the words of a single text node too. */
    public static final int SEAM_OF_TEXT = 1;

    /** A passage is a run of text within which a phrase of MarkLogic's notation can match. */
    public enum Boundary {
        NONE,
        /** A new passage starts here only if the search is limited to an element inside the sentence. */
        SOFT,
        HARD;

        Boundary or(Boundary other) {
            return compareTo(other) >= 0 ? this : other;
        }
    }

    /**
     * Packs the place of a word among those of one position.
     *
     * @param reading 0 for whole words, and 1 for their parts
     */
    static int slot(int reading, int index, boolean last) {
        return index << 2 | reading << 1 | (last ? 0 : 1);
    }

    /** Whether this is a part of a word that is also read whole. */
    public boolean isPart() {
        return (slot & 2) != 0;
    }

    /** Returns a token as an index knows it. */
    public static Token indexed(int position, int slot, Boundary boundary, int node, int lastNode, int nodeLength) {
        return new Token("?", position, slot, boundary, node, lastNode, nodeLength, 0, 0, 0, 0);
    }

    /** A seam is no word. It says that an element with only some of its nodes may have words that neither reading has. */
    public boolean isSeam() {
        return word.isEmpty();
    }

    boolean follows(Token before) {
        return position == before.position
                ? slot >> 1 == (before.slot >> 1) + 2
                : position == before.position + 1 && (before.slot & 1) == 0 && slot >> 2 == 0;
    }
}
