package io.github.xqrest.routing;

import io.github.xqrest.engine.Encodings;
import io.github.xqrest.exchange.RoutePath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** A RESTXQ path such as {@code /books/{$id}}, {@code /report/{$id}.json} or {@code /files/{$path=.+}}. */
public final class PathTemplate {
    /** Puts templates with more segments first. Otherwise the first stricter segment from the left wins. */
    static final Comparator<PathTemplate> MOST_SPECIFIC_FIRST = (a, b) ->
            a.ranks.length != b.ranks.length ? b.ranks.length - a.ranks.length : Arrays.compare(b.ranks, a.ranks);

    private static final Pattern VARIABLE = Pattern.compile("\\$[\\p{L}_][\\p{L}\\p{N}_.:-]*");
    private static final String ANY_SEGMENT = "[^/]+";

    /** Stands for an encoded slash during matching. No path can contain this character. */
    private static final char ENCODED_SLASH = '\0';

    private final List<List<Piece>> segments;
    private final List<String> variables = new ArrayList<>();
    private final int[] ranks;
    private final int plainSegments;
    private final @Nullable Pattern regex;

    private sealed interface Piece {}

    private record Text(String text) implements Piece {}

    private record Variable(String name, String regex) implements Piece {}

    private PathTemplate(List<List<Piece>> segments) {
        this.segments = segments;
        for (List<Piece> segment : segments) {
            for (Piece piece : segment) {
                if (piece instanceof Variable variable) {
                    if (variables.contains(variable.name)) {
                        throw new IllegalArgumentException("$" + variable.name + " occurs twice.");
                    }
                    variables.add(variable.name);
                }
            }
        }
        this.plainSegments =
                (int) segments.stream().takeWhile(PathTemplate::isPlain).count();
        this.regex = plainSegments == segments.size()
                ? null
                : Pattern.compile(
                        format(
                                Pattern::quote,
                                variable -> "(?<xq" + variables.indexOf(variable.name) + ">" + variable.regex + ")"),
                        Pattern.DOTALL);
        this.ranks = segments.stream().mapToInt(PathTemplate::rank).toArray();
    }

    /** Throws IllegalArgumentException, with a message for the user, if the text is no template. */
    public static PathTemplate parse(String text) {
        List<List<Piece>> segments = new ArrayList<>(List.of(new ArrayList<>()));
        int at = text.startsWith("/") ? 1 : 0;
        while (at < text.length()) {
            List<Piece> segment = segments.get(segments.size() - 1);
            int end = at + 1;
            if (text.charAt(at) == '/') {
                segments.add(new ArrayList<>());
            } else if (text.charAt(at) == '{') {
                end = endOfVariable(text, at);
                segment.add(variable(text.substring(at + 1, end - 1)));
            } else {
                while (end < text.length() && text.charAt(end) != '/' && text.charAt(end) != '{') {
                    end++;
                }
                segment.add(literal(text.substring(at, end)));
            }
            at = end;
        }
        return new PathTemplate(segments);
    }

    private static int endOfVariable(String text, int start) {
        int depth = 0;
        for (int at = start; at < text.length(); at++) {
            char next = text.charAt(at);
            at += next == '\\' ? 1 : 0;
            depth += next == '{' ? 1 : next == '}' ? -1 : 0;
            if (depth == 0) {
                return at + 1;
            }
        }
        throw new IllegalArgumentException("A { is not closed.");
    }

    private static Variable variable(String inside) {
        String[] parts = inside.split("=", 2);
        String name = parts[0].strip();
        if (!VARIABLE.matcher(name).matches()) {
            throw new IllegalArgumentException("{" + inside + "} is neither {$name} nor {$name=regex}.");
        }
        try {
            return new Variable(
                    name.substring(Math.max(1, name.indexOf(':') + 1)),
                    parts.length == 1
                            ? ANY_SEGMENT
                            : Pattern.compile(parts[1].strip()).pattern());
        } catch (PatternSyntaxException invalid) {
            throw new IllegalArgumentException(
                    "The regular expression of " + name + " is invalid: " + invalid.getDescription() + ".", invalid);
        }
    }

    private static Text literal(String text) {
        if (text.contains("}")) {
            throw new IllegalArgumentException("A } has no {.");
        }
        return new Text(Encodings.unescaped(text));
    }

    private static boolean isPlain(List<Piece> segment) {
        return segment.isEmpty()
                || (segment.size() == 1
                        && !(segment.get(0) instanceof Variable variable && !variable.regex.equals(ANY_SEGMENT)));
    }

    /** Ranks a segment, highest first: literal, part literal, a regex within the segment, any segment, a regex that spans slashes. */
    private static int rank(List<Piece> segment) {
        if (segment.size() > 1) {
            return 3
                    + segment.stream()
                            .mapToInt(piece -> piece instanceof Text text ? text.text.length() : 0)
                            .sum();
        }
        if (segment.isEmpty() || !(segment.get(0) instanceof Variable variable)) {
            return Integer.MAX_VALUE;
        }
        return variable.regex.equals(ANY_SEGMENT) ? 1 : "a/b".matches(variable.regex) ? 0 : 2;
    }

    public List<String> variables() {
        return Collections.unmodifiableList(variables);
    }

    /** Returns the leading segments that a tree can index, each as its literal text or as null for a plain variable. */
    List<@Nullable String> prefix() {
        List<@Nullable String> prefix = new ArrayList<>();
        for (List<Piece> segment : segments.subList(0, plainSegments)) {
            prefix.add(segment.isEmpty() ? "" : segment.get(0) instanceof Text text ? text.text : null);
        }
        return prefix;
    }

    boolean needsRegex() {
        return regex != null;
    }

    /** Returns the variables' values, or null if the path does not match. */
    public @Nullable Map<String, String> match(RoutePath path) {
        Map<String, String> values = new LinkedHashMap<>();
        if (regex != null) {
            Matcher matcher = PathRegex.match(regex, path.decoded(ENCODED_SLASH));
            if (matcher == null && path.segments().stream().anyMatch(segment -> segment.contains("/"))) {
                matcher = PathRegex.match(regex, path.decoded('/'));
            }
            if (matcher == null) {
                return null;
            }
            for (String name : variables) {
                values.put(name, matcher.group("xq" + values.size()).replace(ENCODED_SLASH, '/'));
            }
            return values;
        }
        if (path.segments().size() != segments.size()) {
            return null;
        }
        for (int i = 0; i < segments.size(); i++) {
            String actual = path.segments().get(i);
            Piece piece =
                    segments.get(i).isEmpty() ? new Text("") : segments.get(i).get(0);
            if (piece instanceof Text text ? !text.text.equals(actual) : actual.isEmpty()) {
                return null;
            }
            if (piece instanceof Variable variable) {
                values.put(variable.name, actual);
            }
        }
        return values;
    }

    /** Returns a key that is equal for two templates exactly if they differ only in the names of their variables. */
    String shape() {
        return format(text -> text, variable -> "{" + variable.regex + "}");
    }

    /** Returns the template in Spring's and OpenAPI's notation: {@code /books/{id}}. */
    @Override
    public String toString() {
        return format(text -> text, variable -> "{" + variable.name + "}");
    }

    private String format(UnaryOperator<String> texts, Function<Variable, String> notation) {
        StringBuilder written = new StringBuilder();
        for (List<Piece> segment : segments) {
            written.append('/');
            for (Piece piece : segment) {
                written.append(piece instanceof Text text ? texts.apply(text.text) : notation.apply((Variable) piece));
            }
        }
        return written.toString();
    }
}
