package io.github.xqrest.engine.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Turns a function whose parameters have default values into one function for each number of arguments. Each default moves into a function
 * of its own in front of the declaration, so that the body stays on its lines.
 */
final class DefaultParameters {
    private static final Pattern DECLARATION = Pattern.compile(
            "\\s*+(declare\\s++(?:updating\\s++|%\\s*+[^\\s(%]++\\s*+(?:\\([^)]*+\\)\\s*+)?)*+)function\\s++([^\\s(]++)\\s*+\\(");
    private static final Pattern STATEMENT = Pattern.compile("\\s*+(?:xquery|module|import|declare)[\\s%]");
    private static final Pattern PRIVATE = Pattern.compile("%\\s*private\\b");
    private static final Pattern NEXT_PARAMETER = Pattern.compile(",\\s*+\\$");

    /** A quick test, because the skeleton is slow to make. */
    private static final Pattern PERHAPS = Pattern.compile("function\\s[^{;]*:=");

    private DefaultParameters() {}

    /** The offsets of a default value, from its {@code :=}. */
    private record Default(int parameter, int start, int end) {}

    static String expand(String text) {
        if (!PERHAPS.matcher(text).find()) {
            return text;
        }
        String code = SourceText.skeleton(text);
        StringBuilder expanded = new StringBuilder();
        int copied = 0;
        for (MatchResult declaration : declarationsIn(code)) {
            List<Default> defaults = defaultsAt(declaration.end(), code);
            if (defaults.isEmpty()) {
                continue;
            }
            expanded.append(text, copied, declaration.start(1));
            copied = declaration.start(1);
            defaults.forEach(one ->
                    expanded.append(overload(declaration, one.parameter, text.substring(one.start + 2, one.end))));
            for (Default one : defaults) {
                expanded.append(text, copied, one.start);
                copied = one.end;
            }
        }
        return expanded.append(text, copied, text.length()).toString();
    }

    /** Goes through the prolog statement by statement, so that the text of a query within an element is left alone. */
    private static List<MatchResult> declarationsIn(String code) {
        List<MatchResult> declarations = new ArrayList<>();
        int at = 0;
        while (at < code.length()
                && STATEMENT.matcher(code).region(at, code.length()).lookingAt()) {
            Matcher function = DECLARATION.matcher(code).region(at, code.length());
            if (function.lookingAt()) {
                declarations.add(function.toMatchResult());
            }
            for (int open = 0;
                    at < code.length() && !(open <= 0 && code.charAt(at) == ';' && !isReference(code, at));
                    at++) {
                open += code.charAt(at) == '{' ? 1 : code.charAt(at) == '}' ? -1 : 0;
            }
            at++;
        }
        return declarations;
    }

    /** Whether a semicolon ends an entity or character reference. */
    private static boolean isReference(String code, int semicolon) {
        return code.substring(Math.max(0, semicolon - 10), semicolon).matches("(?s).*&#?\\w+");
    }

    private static String overload(MatchResult declaration, int arity, String value) {
        List<String> parameters =
                IntStream.range(0, arity).mapToObj(at -> "$_" + at).toList();
        return "declare %sfunction %s(%s) { %2$s(%s(%s)) }; "
                .formatted(
                        PRIVATE.matcher(declaration.group(1)).find() ? "%private " : "",
                        declaration.group(2),
                        String.join(", ", parameters),
                        parameters.stream().map(name -> name + ", ").collect(Collectors.joining()),
                        value);
    }

    /** Returns no defaults unless the last parameters have them all, so that the parser reports any other list. */
    private static List<Default> defaultsAt(int list, String code) {
        List<Default> defaults = new ArrayList<>();
        int parameter = 0;
        int start = -1;
        int open = 0;
        for (int at = list; at < code.length() && open >= 0; at++) {
            char next = code.charAt(at);
            open += "([{".indexOf(next) >= 0 ? 1 : ")]}".indexOf(next) >= 0 ? -1 : 0;
            if (open == 0 && start < 0 && code.startsWith(":=", at)) {
                start = at;
            } else if (open < 0
                    || (open == 0
                            && NEXT_PARAMETER
                                    .matcher(code)
                                    .region(at, code.length())
                                    .lookingAt())) {
                if (start >= 0) {
                    defaults.add(new Default(parameter, start, at));
                } else if (!defaults.isEmpty()) {
                    return List.of();
                }
                parameter++;
                start = -1;
            }
        }
        return open < 0 ? defaults : List.of();
    }
}
