package io.github.xqrest.engine.syntax;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.expr.parser.Tokenizer;
import net.sf.saxon.s9api.Location;

/**
 * Lines and columns in a module's text. Saxon's own count goes wrong after a start tag, and starts again in each
 * attribute, which has a tokenizer of its own.
 */
final class Positions {
    private final ModuleSource source;
    private final int[] lineStarts;
    private final Map<Tokenizer, Start> attributes = new IdentityHashMap<>();
    private final Map<Tokenizer, NavigableMap<Integer, Integer>> shortenings = new IdentityHashMap<>();

    private record Start(Tokenizer around, int offset) {}

    Positions(ModuleSource source) {
        this.source = source;
        String text = source.text();
        this.lineStarts = IntStream.rangeClosed(0, text.length())
                .filter(offset -> offset == 0 || text.charAt(offset - 1) == '\n')
                .toArray();
    }

    /** Records where an attribute's tokenizer starts. The tokenizer {@code around} must stand at the end of the start tag. */
    void noteAttribute(Tokenizer inner, Tokenizer around) {
        attributes.computeIfAbsent(
                inner, key -> new Start(around, around.input.lastIndexOf(inner.input, around.inputOffset)));
    }

    /** Records that generated text stands at the current token of another tokenizer. */
    void noteGenerated(Tokenizer generated, Tokenizer around) {
        attributes.put(generated, new Start(around, around.currentTokenStartOffset));
    }

    /** Records that the text before the offset has been shortened. */
    void noteShortening(Tokenizer tokens, int offset, int characters) {
        NavigableMap<Integer, Integer> sums = shortenings.computeIfAbsent(tokens, key -> new TreeMap<>(Map.of(0, 0)));
        sums.put(offset, sums.lastEntry().getValue() + characters);
    }

    int inSource(Tokenizer tokens, int offset) {
        NavigableMap<Integer, Integer> sums = shortenings.get(tokens);
        int whole = Math.max(0, offset);
        whole += sums == null ? 0 : sums.floorEntry(whole).getValue();
        Start start = attributes.get(tokens);
        return Math.min(source.text().length(), start == null ? whole : inSource(start.around, start.offset + whole));
    }

    Location location(int offset) {
        int found = Arrays.binarySearch(lineStarts, offset);
        int line = found >= 0 ? found : -found - 2;
        return new Loc(source.uri().toString(), line + 1, offset - lineStarts[line] + 1);
    }

    /** Returns -1 if the location has no line. */
    int offsetOf(Location location) {
        int line = location.getLineNumber();
        return line < 1 || line > lineStarts.length
                ? -1
                : lineStarts[line - 1] + Math.max(0, location.getColumnNumber() - 1);
    }
}
