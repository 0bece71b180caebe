package io.github.xqrest.engine.syntax;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.om.NameChecker;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.HtmlUtils;

/**
 * The declarations of a module that are needed before Saxon parses it. The scan reports no faults; the parser does.
 *
 * @param namespace the module's own namespace, or null for a main module
 * @param prefixes the prefixes that the module declares itself
 * @param defaults the default namespaces that it declares, by {@code element} and {@code function}
 * @param start the offset after the declaration of the version
 * @param end the offset at which functions, variables or the body begin
 */
public record Prolog(
        @Nullable String version,
        @Nullable String encoding,
        @Nullable String namespace,
        @Nullable String modulePrefix,
        Map<String, String> prefixes,
        Map<String, String> defaults,
        List<Import> imports,
        int start,
        int end) {
    private static final Set<String> FIRST_WORDS = Set.of("xquery", "module", "import", "declare");
    private static final Set<String> SECOND_PART = Set.of("function", "variable", "private", "updating", "%");

    public record Import(String namespace, List<String> locations, int offset) {}

    static Prolog scan(String text) {
        String version = null;
        String encoding = null;
        String namespace = null;
        String modulePrefix = null;
        Map<String, String> prefixes = new HashMap<>();
        List<Import> imports = new ArrayList<>();
        Map<String, String> defaults = new HashMap<>();
        int start = 0;
        int end = 0;
        Words words = new Words(text);
        for (Statement statement = words.statement(); statement != null; statement = words.statement()) {
            end = words.at;
            start = statement.words.indexOf("xquery") == 0 ? end : start;
            List<String> strings = statement.strings;
            if (strings.isEmpty()) {
                continue;
            }
            int equals = statement.words.indexOf("=");
            if (equals > 0 && statement.words.contains("namespace")) {
                prefixes.put(statement.words.get(equals - 1), strings.get(0).strip());
            }
            if (statement.startsWith("xquery", "version")) {
                version = strings.get(0);
                encoding = strings.size() > 1 ? strings.get(1) : null;
            } else if (statement.startsWith("xquery", "encoding")) {
                encoding = strings.get(0);
            } else if (statement.startsWith("module", "namespace")) {
                namespace = strings.get(0).strip();
                modulePrefix = equals > 0 ? statement.words.get(equals - 1) : null;
            } else if (statement.startsWith("declare", "default") && statement.words.indexOf("namespace") == 3) {
                defaults.put(statement.words.get(2), strings.get(0).strip());
            } else if (statement.startsWith("import", "module")) {
                imports.add(new Import(strings.get(0).strip(), strings.subList(1, strings.size()), statement.offset));
            }
        }
        return new Prolog(
                version,
                encoding,
                namespace,
                modulePrefix,
                Map.copyOf(prefixes),
                Map.copyOf(defaults),
                List.copyOf(imports),
                start,
                end);
    }

    static int afterBlanksAndComments(String text, int from) {
        int at = from;
        int depth = 0;
        while (at < text.length()) {
            if (text.startsWith("(:", at)) {
                depth++;
                at += 2;
            } else if (depth > 0 && text.startsWith(":)", at)) {
                depth--;
                at += 2;
            } else if (depth > 0 || Character.isWhitespace(text.charAt(at))) {
                at++;
            } else {
                break;
            }
        }
        return at;
    }

    private record Statement(List<String> words, List<String> strings, int offset) {
        boolean startsWith(String first, String second) {
            return words.size() > 1
                    && words.get(0).equals(first)
                    && words.get(1).equals(second);
        }
    }

    private static final class Words {
        private final String text;
        private int at;

        Words(String text) {
            this.text = text;
        }

        /** Returns the next declaration, or null where functions, variables or the body begin. */
        @Nullable
        Statement statement() {
            skipBlanksAndComments();
            Statement statement = new Statement(new ArrayList<>(), new ArrayList<>(), at);
            for (; at < text.length(); skipBlanksAndComments()) {
                char next = text.charAt(at);
                if (next == ';') {
                    at++;
                    return statement;
                }
                if ((next == '"' || next == '\'') && !statement.words.isEmpty()) {
                    statement.strings.add(string(next));
                    continue;
                }
                String word = word();
                int position = statement.words.size();
                if ((position == 0 && !FIRST_WORDS.contains(word)) || (position == 1 && SECOND_PART.contains(word))) {
                    return null;
                }
                statement.words.add(word);
            }
            return null;
        }

        private void skipBlanksAndComments() {
            at = afterBlanksAndComments(text, at);
        }

        private String word() {
            int start = at++;
            while (NameChecker.isNCNameChar(text.charAt(start))
                    && at < text.length()
                    && NameChecker.isNCNameChar(text.charAt(at))) {
                at++;
            }
            return text.substring(start, at);
        }

        private String string(char quote) {
            int end = text.indexOf(quote, at + 1);
            String value = text.substring(at + 1, end < 0 ? text.length() : end);
            at += value.length() + 2;
            return HtmlUtils.htmlUnescape(value);
        }
    }
}
