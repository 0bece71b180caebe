package io.github.xqrest.transaction;

import io.github.xqrest.engine.Values;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A lexer for the application's SQL. It tells words from strings, quoted names and comments, and parses no further. */
record SqlText(String text) {
    private static final Pattern TOKEN = Pattern.compile(
            "(?s)--[^\\n]*|/\\*.*?\\*/|'[^']*'|\"[^\"]*\"|(\\$\\w*\\$).*?\\1|::|:?[\\p{L}\\p{N}_][\\p{L}\\p{N}_.$]*|\\S");
    private static final String DDL =
            "(create|alter(?! sequence )|drop|truncate|comment|grant|revoke|analyze|refresh) .*";
    private static final String SESSION_LOCAL =
            "(create( \\w+)* temp(orary)? table|declare|runscript|set(?! (@|schema|lock_timeout|query_timeout|time zone) )) .*";

    /** Whether the text has a COMMIT or ROLLBACK of the whole transaction. */
    boolean endsTransaction() {
        return statements().anyMatch(statement -> statement.matches("(commit|rollback)( work)? "));
    }

    /** Whether the text shows no way to change a row. A function that it calls may still do so. */
    boolean onlySelects() {
        return statements()
                .map(statement -> statement.replaceAll(" for (no key )?update ", " "))
                .allMatch(statement -> statement.matches("(\\( )*(select|with|values|table|show) .*")
                        && !statement.matches(".* (insert|update|delete|merge|into) .*"));
    }

    /** Whether H2 commits the transaction implicitly in order to run the text. */
    boolean commitsOnH2() {
        return statements()
                .anyMatch(statement -> (statement.matches(DDL) || statement.matches(SESSION_LOCAL))
                        && !statement.contains(" transactional "));
    }

    /** Whether the text has only DDL whose result all connections see. */
    boolean isDdl() {
        return statements().allMatch(statement -> statement.matches(DDL) && !statement.matches(SESSION_LOCAL));
    }

    /** Returns the statements in lower case, with a blank after each token and {@code ?} for each string or quoted name. */
    private Stream<String> statements() {
        StringBuilder words = new StringBuilder();
        tokens().forEach(token -> words.append(token.group().matches("(?s)['\"$].*") ? "?" : token.group())
                .append(' '));
        return Stream.of(words.toString().toLowerCase(Locale.ROOT).split("; "))
                .filter(statement -> !statement.isEmpty());
    }

    private List<MatchResult> tokens() {
        return TOKEN.matcher(text)
                .results()
                .filter(token ->
                        !token.group().startsWith("--") && !token.group().startsWith("/*"))
                .toList();
    }

    /**
     * Removes the parameters that have no values from {@code IN} lists. SQL has no empty list, and with a NULL in its place {@code NOT IN}
     * is never true. Where no member is left, the test is rewritten to behave as it would for an empty list.
     *
     * @param hasBooleans whether the database knows {@code IS TRUE}. If not, an {@code IN} keeps its NULL, which no row passes
     */
    String withEmptyLists(Set<String> parameters, boolean hasBooleans) {
        List<MatchResult> tokens = tokens();
        List<String> words = Values.each(tokens, MatchResult::group);
        Deque<Integer> opened = new ArrayDeque<>();
        StringBuilder sql = new StringBuilder();
        int copied = 0;
        for (int at = 0; at + 1 < words.size(); at++) {
            String word = words.get(at);
            if (word.equals("(")) {
                opened.push(at);
            } else if (word.equals(")")) {
                opened.poll();
            } else if (word.startsWith(":") && parameters.contains(word.substring(1)) && isListed(words, at, opened)) {
                // The token before may be a comma that has been taken out with the parameter before.
                boolean isFirst = words.get(at - 1).equals("(")
                        || copied == tokens.get(at - 1).end();
                if (words.get(at + 1).equals(",") || !isFirst) {
                    int first = isFirst ? at : at - 1;
                    sql.append(text, copied, tokens.get(first).start());
                    copied = tokens.get(isFirst ? at + 1 : at).end();
                } else {
                    sql.append(text, copied, tokens.get(at + 1).end());
                    copied = tokens.get(at + 1).end();
                    boolean negated = words.get(opened.element() - 2).equalsIgnoreCase("not");
                    sql.append(negated ? " IS NOT FALSE " : hasBooleans ? " IS TRUE " : "");
                }
            }
        }
        return sql.append(text, copied, text.length()).toString();
    }

    /** Whether the token is a whole member of the list after an {@code IN}. */
    private static boolean isListed(List<String> words, int at, Deque<Integer> opened) {
        int open = opened.isEmpty() ? 0 : opened.element();
        return open >= 2
                && words.get(open - 1).equalsIgnoreCase("in")
                && !words.get(open + 1).matches("(?i)select|with|values")
                && words.get(at - 1).matches("[(,]")
                && words.get(at + 1).matches("[),]");
    }
}
