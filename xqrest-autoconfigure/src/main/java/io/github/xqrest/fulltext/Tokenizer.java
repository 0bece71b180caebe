package io.github.xqrest.fulltext;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.fulltext.TextPieces.Link;
import io.github.xqrest.fulltext.TextPieces.Piece;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/**
 * Splits an XML or JSON value into tokens. A word that markup runs through is read whole and in its parts. Which texts are joined never
 * depends on the element from which the reading starts, so an index of a document also answers for the nodes in it.
 */
public final class Tokenizer implements Tokens {
    private static final String HYPHENS = "-\u00AD\u00AC\u2010\u2011\u2E17=";

    private final TextPieces pieces;
    private @Nullable Piece ahead;
    private int position = -1;
    private int sentence;
    private int paragraph;
    private boolean newSentence;
    private boolean newParagraph;
    private Token.Boundary boundary = Token.Boundary.NONE;

    /**
     * @param phraseThrough the local names of the elements that end no passage
     * @param ignored the nodes to leave out
     * @param extents null if the nodes need no numbers
     */
    public Tokenizer(
            GroundedValue value, Set<String> phraseThrough, Set<? extends Item> ignored, @Nullable Extents extents) {
        this.pieces = new TextPieces(value, phraseThrough, ignored, extents);
        this.ahead = pieces.next();
    }

    @Override
    public @Nullable List<Token> next() {
        if (ahead == null) {
            return null;
        }
        Watchdog.unwindIfStopped();
        List<Piece> joined = new ArrayList<>(1);
        Piece last;
        do {
            last = ahead;
            joined.add(last);
            ahead = pieces.next();
        } while (ahead != null && joins(last, ahead));
        return new Run(joined).read();
    }

    private static boolean joins(Piece before, Piece after) {
        return after.link() == Link.TOUCHING
                ? mayJoin(before.text().codePointBefore(before.text().length()))
                        && mayJoin(after.text().codePointAt(0))
                : after.link() != Link.APART;
    }

    private static boolean mayJoin(int character) {
        return Words.isInWord(character) || Words.isJoiner((char) character);
    }

    private record Range(int start, int end) {}

    /** Texts between which words may go on. Most runs are a single text. */
    private final class Run {
        private final List<Piece> joined;
        private final int[] starts;
        private final String text;
        private final List<Token> tokens = new ArrayList<>();
        private int piecesPassed;
        private int readTo;

        Run(List<Piece> joined) {
            this.joined = joined;
            this.starts = new int[joined.size()];
            for (int i = 1; i < starts.length; i++) {
                starts[i] = starts[i - 1] + joined.get(i - 1).text().length();
            }
            this.text = joined.size() == 1 ? joined.get(0).text() : String.join("", Values.each(joined, Piece::text));
        }

        List<Token> read() {
            String whole = Words.joined(joined.size() == 1 ? text : withoutLineEnds());
            if (joined.size() == 1 && whole.equals(text)) {
                Words.locate(text, 0, text.length(), this::addWord);
            } else {
                readTwice(whole);
            }
            moveTo(text.length());
            return tokens;
        }

        /** Blanks out the hyphen and the white space around each {@code break="no"}. */
        private String withoutLineEnds() {
            char[] characters = text.toCharArray();
            for (int i = 1; i < starts.length; i++) {
                if (joined.get(i).link() != Link.TOUCHING) {
                    int from = starts[i - 1]
                            + joined.get(i - 1).text().stripTrailing().length();
                    from -= HYPHENS.indexOf(characters[from - 1]) >= 0 ? 1 : 0;
                    String after = joined.get(i).text();
                    Arrays.fill(
                            characters,
                            from,
                            starts[i] + after.length() - after.stripLeading().length(),
                            Words.SOFT_HYPHEN);
                }
            }
            return new String(characters);
        }

        private void readTwice(String whole) {
            Deque<Range> words = new ArrayDeque<>();
            Deque<Range> parts = new ArrayDeque<>();
            Words.locate(whole, 0, whole.length(), (start, end) -> words.add(new Range(start, end)));
            for (int i = 0; i < starts.length; i++) {
                Words.locate(
                        text,
                        starts[i],
                        starts[i] + joined.get(i).text().length(),
                        (start, end) -> parts.add(new Range(start, end)));
            }
            // A dictionary may split a text anew wherever it is cut, and a note that is left out may have stood within
            // a word.
            if (IntStream.range(1, starts.length)
                    .anyMatch(i -> joined.get(i).link() == Link.CONTINUED_ELSEWHERE
                            || Words.needsDictionary(
                                    joined.get(i).text().stripLeading().codePointAt(0)))) {
                addSeam(0, text.length(), 0);
            }
            while (!words.isEmpty() || !parts.isEmpty()) {
                int start = Math.min(startOf(words), startOf(parts));
                List<Range> ofWords = new ArrayList<>(1);
                List<Range> ofParts = new ArrayList<>(2);
                int end = start + 1;
                while (Math.min(startOf(words), startOf(parts)) < end) {
                    boolean isWord = startOf(words) < end;
                    Range next = (isWord ? words : parts).pop();
                    (isWord ? ofWords : ofParts).add(next);
                    end = Math.max(end, next.end);
                }
                addReadings(new Range(start, end), ofWords, ofParts, whole);
            }
        }

        private static int startOf(Deque<Range> ranges) {
            return ranges.isEmpty() ? Integer.MAX_VALUE : ranges.getFirst().start;
        }

        private void addReadings(Range all, List<Range> words, List<Range> parts, String whole) {
            if (words.equals(parts)) {
                addWord(all.start, all.end);
                return;
            }
            int nodes = pieceAt(all.end - 1) - pieceAt(all.start) + 1;
            boolean hasJoiner = IntStream.range(all.start, all.end).anyMatch(at -> Words.isJoiner(text.charAt(at)));
            if (nodes > 2 || (nodes > 1 && hasJoiner)) {
                addSeam(all.start, all.end, hasJoiner ? Token.SEAM_OF_TEXT : 0);
            }
            Token.Boundary before = startPosition(all.start, all.end);
            for (int reading = 0; reading < 2; reading++) {
                List<Range> ranges = reading == 0 ? words : parts;
                for (int i = 0; i < ranges.size(); i++) {
                    Range range = ranges.get(i);
                    String word = (reading == 0 ? whole : text)
                            .substring(range.start, range.end)
                            .replace(String.valueOf(Words.SOFT_HYPHEN), "");
                    add(
                            word,
                            Token.slot(reading, i, i == ranges.size() - 1),
                            i == 0 ? before : Token.Boundary.NONE,
                            range,
                            all);
                }
            }
        }

        private void addWord(int start, int end) {
            Range range = new Range(start, end);
            add(text.substring(start, end), 0, startPosition(start, end), range, range);
        }

        private void addSeam(int start, int end, int slot) {
            int node = joined.get(pieceAt(start)).node();
            tokens.add(new Token(
                    "",
                    position + 1,
                    slot,
                    Token.Boundary.NONE,
                    node,
                    joined.get(pieceAt(end - 1)).node(),
                    0,
                    0,
                    0,
                    0,
                    0));
        }

        private void add(String word, int slot, Token.Boundary before, Range range, Range ofPosition) {
            Piece first = joined.get(pieceAt(ofPosition.start));
            int lastNode = joined.get(pieceAt(ofPosition.end - 1)).node();
            tokens.add(new Token(
                    word,
                    position,
                    slot,
                    before,
                    first.node(),
                    lastNode,
                    first.nodeLength(),
                    offsetOf(range.start),
                    offsetOf(range.end - 1) + 1,
                    sentence,
                    paragraph));
        }

        private int pieceAt(int at) {
            int found = starts.length == 1 ? 0 : Arrays.binarySearch(starts, at);
            return found >= 0 ? found : -found - 2;
        }

        private int offsetOf(int at) {
            int piece = pieceAt(at);
            return joined.get(piece).offset() + at - starts[piece];
        }

        /** Counts on to the position that has this range of the text, and returns the boundary before it. */
        private Token.Boundary startPosition(int start, int end) {
            moveTo(start);
            position++;
            sentence += newSentence || newParagraph ? 1 : 0;
            paragraph += newParagraph ? 1 : 0;
            Token.Boundary before = boundary;
            newSentence = false;
            newParagraph = false;
            boundary = Token.Boundary.NONE;
            readTo = end;
            piecesPassed = pieceAt(end - 1) + 1;
            return before;
        }

        /** Notes what ends between the last word and an offset. */
        private void moveTo(int offset) {
            for (; piecesPassed < starts.length && starts[piecesPassed] <= offset; piecesPassed++) {
                boundary = boundary.or(joined.get(piecesPassed).boundary());
                newParagraph |= joined.get(piecesPassed).newParagraph();
            }
            for (int at = readTo; at < offset; at++) {
                char mark = text.charAt(at);
                newSentence |= mark == '\u3002'
                        || ((mark == '.' || mark == '!' || mark == '?')
                                && (at + 1 < offset || offset == text.length()));
            }
        }
    }
}
