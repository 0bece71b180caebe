package io.github.xqrest.rewrite;

import io.github.xqrest.routing.PathRegex;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A path such as {@code /books/:id} or {@code /raw/*rest}. All other text in it is literal. */
record RoutePattern(String text, Pattern regex, List<String> variables) {
    private static final Pattern VARIABLE = Pattern.compile("([:*])([\\p{L}_][\\p{L}\\p{N}_-]*)");

    /** Matches XML Schema's word characters, and a few more. */
    private static final String SEGMENT = "([[^\\p{P}\\p{Z}\\p{C}]\\s\\-_.:@|]+)";

    static RoutePattern of(String text) {
        StringBuilder regex = new StringBuilder();
        List<String> variables = new ArrayList<>();
        Matcher variable = VARIABLE.matcher(text);
        int end = 0;
        while (variable.find()) {
            regex.append(Pattern.quote(text.substring(end, variable.start())))
                    .append(variable.group(1).equals(":") ? SEGMENT : "(.*?)");
            variables.add(variable.group(2));
            end = variable.end();
        }
        return new RoutePattern(
                text,
                Pattern.compile(
                        regex + Pattern.quote(text.substring(end)) + (text.equals("/") ? "" : "/?"), Pattern.DOTALL),
                List.copyOf(variables));
    }

    /** Returns the values by name in path order, or null if the path does not match. Nested resources give {@code id} several values. */
    @Nullable
    Map<String, List<String>> match(String path) {
        Matcher matcher = PathRegex.match(regex, path);
        if (matcher == null) {
            return null;
        }
        Map<String, List<String>> values = new LinkedHashMap<>();
        for (int i = 0; i < variables.size(); i++) {
            values.computeIfAbsent(variables.get(i), name -> new ArrayList<>()).add(matcher.group(i + 1));
        }
        return values;
    }
}
