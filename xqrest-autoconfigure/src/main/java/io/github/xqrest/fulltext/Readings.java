package io.github.xqrest.fulltext;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import net.sf.saxon.om.GroundedValue;

/** Writes all words of a value as one text, for the index of values. */
public final class Readings {
    private Readings() {}

    /** Returns the words folded and {@linkplain Words#spaced spaced}, with a bar between passages: by parts, and then by whole words. */
    public static List<String> of(GroundedValue value) {
        StringBuilder parts = new StringBuilder();
        StringBuilder whole = new StringBuilder();
        Tokens tokens = TextSettings.DEFAULT.tokens(value, Set.of());
        for (List<Token> batch = tokens.next(); batch != null; batch = tokens.next()) {
            Set<Integer> split =
                    batch.stream().filter(Token::isPart).map(Token::position).collect(Collectors.toSet());
            for (Token token : batch) {
                if (token.isPart() || !split.contains(token.position())) {
                    append(token, parts);
                }
                if (!token.isPart()) {
                    append(token, whole);
                }
            }
        }
        return List.of(parts.toString(), whole.toString());
    }

    private static void append(Token token, StringBuilder reading) {
        if (!token.isSeam()) {
            reading.append(token.boundary() == Token.Boundary.HARD && !reading.isEmpty() ? "| " : " ")
                    .append(Words.fold(token.word()))
                    .append(' ');
        }
    }
}
