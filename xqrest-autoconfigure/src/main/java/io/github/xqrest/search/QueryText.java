package io.github.xqrest.search;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.store.FieldValue;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;

/**
 * Parses what a user types into a search box. From loosest to tightest: {@code OR}; {@code AND} or a blank; {@code NEAR}; {@code -};
 * then parentheses, {@code "a phrase"}, {@code name:value} and {@code name GT value}.
 */
public final class QueryText {
    private static final int MAX_TERMS = 200;
    private static final int MAX_DEPTH = 30;
    private static final int USUAL_DISTANCE = 10;
    private static final Pattern NEAR = Pattern.compile("NEAR(?:/(\\d{1,9}))?");

    private final String text;
    private final SearchOptions options;
    private List<Search.Order> order;
    private int at;
    private int terms;

    /** @param order the sort order of the options, unless the text has chosen a state of an operator */
    public record Parsed(Clause clause, Query query, List<Search.Order> order) {}

    private QueryText(String text, SearchOptions options) {
        this.text = text;
        this.options = options;
        this.order = options.order();
    }

    public static Parsed parse(String text, SearchOptions options) {
        if (text.isBlank()) {
            return new Parsed(Clause.NOTHING, options.emptyFindsNothing() ? Query.NONE : Query.ALL, options.order());
        }
        QueryText parser = new QueryText(text.replaceAll("[“”„]", "\""), options);
        Clause clause = parser.or(0);
        if (parser.hasMore()) {
            throw parser.fault(parser.at, "This ) closes nothing.");
        }
        return new Parsed(clause, clause.queryOrNone(), parser.order);
    }

    /** Reads a cts query, which may have come from {@link QueryXml#write}. */
    public static Parsed of(NodeInfo element, SearchOptions options) {
        List<Search.Order> order = options.order();
        for (Item part : FieldValue.items(element, "{" + Namespaces.CTS + "}and-query")) {
            Map<String, List<Search.Order>> states =
                    options.operator(Nodes.attribute((NodeInfo) part, "operator-ref", ""));
            order = states == null
                    ? order
                    : states.getOrDefault(Nodes.attribute((NodeInfo) part, "state-ref", ""), order);
        }
        Query query = CtsQueries.read(element);
        return new Parsed(
                new Clause.Constrained(Objects.toString(QueryXml.text(element), ""), query, element), query, order);
    }

    private Clause or(int depth) {
        List<Clause> parts = new ArrayList<>(List.of(and(depth)));
        while (skipKeyword("OR")) {
            parts.add(and(depth));
        }
        return parts.size() == 1 ? parts.get(0) : new Clause.Joined("OR", parts);
    }

    private Clause and(int depth) {
        List<Clause> parts = new ArrayList<>(List.of(near(depth)));
        boolean spelledOut = false;
        while (hasMore() && text.charAt(at) != ')' && !isKeyword("OR")) {
            spelledOut |= skipKeyword("AND");
            parts.add(near(depth));
        }
        return parts.size() == 1 ? parts.get(0) : new Clause.Joined(spelledOut ? "AND" : "", parts);
    }

    private Clause near(int depth) {
        Clause clause = unary(depth);
        for (Matcher near = NEAR.matcher(text);
                hasMore() && near.region(at, text.length()).lookingAt() && endsWord(near.end()); ) {
            int start = at;
            at = near.end();
            Clause other = unary(depth);
            if (Stream.of(clause, other)
                    .map(Clause::query)
                    .anyMatch(query -> query == null || query.asSelection() == null)) {
                throw fault(start, "NEAR needs words or phrases on both sides.");
            }
            clause = new Clause.Near(
                    clause,
                    other,
                    near.group(),
                    near.group(1) == null ? USUAL_DISTANCE : Integer.parseInt(near.group(1)));
        }
        return clause;
    }

    private Clause unary(int depth) {
        if (!hasMore() || text.charAt(at) == ')' || isKeyword("AND") || isKeyword("OR")) {
            throw fault(at, "A word, a phrase or a ( is missing here.");
        }
        if (depth > MAX_DEPTH || ++terms > MAX_TERMS) {
            throw fault(
                    at,
                    "The query has more than " + MAX_TERMS + " terms, or is nested more than " + MAX_DEPTH + " deep.");
        }
        int start = at;
        if (text.charAt(at) == '-' && (at + 1 == text.length() || !Character.isWhitespace(text.charAt(at + 1)))) {
            at++;
            return new Clause.Negated(unary(depth + 1));
        }
        if (text.charAt(at) != '(') {
            return term();
        }
        at++;
        Clause inner = or(depth + 1);
        if (!hasMore()) {
            throw fault(start, "This ( is not closed.");
        }
        at++;
        return new Clause.Grouped(inner);
    }

    private Clause term() {
        int start = at;
        boolean quoted = text.charAt(at) == '"';
        String word = value();
        if (quoted) {
            return unconstrained(word, true, start);
        }
        if (word.matches("NEAR(/\\d+)?")) {
            throw fault(start, "NEAR needs words or phrases on both sides.");
        }
        String name = word.split(":", -1)[0];
        Constraint constraint = options.constraints().get(name);
        Map<String, List<Search.Order>> states = options.operator(name);
        try {
            if (word.contains(":") && (constraint != null || states != null)) {
                at = start + name.length() + 1;
                return constraint != null
                        ? constrained(constraint, Query.Operator.EQ, requiredValue(), start)
                        : choose(name, requireNonNull(states), requiredValue());
            }
            for (Query.Operator operator : Query.Operator.values()) {
                if (constraint != null && skipKeyword(operator.name())) {
                    hasMore();
                    return constrained(constraint, operator, requiredValue(), start);
                }
            }
        } catch (IllegalArgumentException unsuitable) {
            throw fault(start, String.valueOf(unsuitable.getMessage()));
        }
        return unconstrained(word, false, start);
    }

    private Clause unconstrained(String words, boolean quoted, int start) {
        Constraint usual = options.defaultConstraint();
        try {
            return usual == null
                    ? new Clause.Term(words, quoted, options.termOptions())
                    : constrained(usual, Query.Operator.EQ, words, start);
        } catch (IllegalArgumentException unsuitable) {
            throw fault(start, String.valueOf(unsuitable.getMessage()));
        }
    }

    private Clause constrained(Constraint constraint, Query.Operator operator, String value, int start) {
        return constraint.kind() == Constraint.Kind.WORD && operator == Query.Operator.EQ
                ? new Clause.Worded(
                        text.substring(start, at),
                        constraint.field(),
                        new Clause.Term(value, false, constraint.termOptions()))
                : new Clause.Constrained(text.substring(start, at), constraint.query(operator, value), null);
    }

    private Clause choose(String operator, Map<String, List<Search.Order>> states, String state) {
        if (!states.containsKey(state)) {
            throw new IllegalArgumentException(
                    "Use one of: " + String.join(", ", new TreeSet<>(states.keySet())) + ".");
        }
        order = states.get(state);
        return new Clause.State(operator, state);
    }

    private String requiredValue() {
        if (endsWord(at) && !text.startsWith("\"", at)) {
            throw fault(at, "A value is missing here.");
        }
        return value();
    }

    private String value() {
        int start = at;
        if (text.charAt(at) == '"') {
            at = text.indexOf('"', start + 1) + 1;
            if (at == 0) {
                throw fault(start, "This quotation mark is not closed.");
            }
            return text.substring(start + 1, at - 1);
        }
        while (!endsWord(at)) {
            at++;
        }
        return text.substring(start, at);
    }

    private boolean endsWord(int position) {
        return position >= text.length()
                || Character.isWhitespace(text.charAt(position))
                || "()\"".indexOf(text.charAt(position)) >= 0;
    }

    private boolean hasMore() {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
        return at < text.length();
    }

    private boolean isKeyword(String keyword) {
        return hasMore() && text.startsWith(keyword, at) && endsWord(at + keyword.length());
    }

    private boolean skipKeyword(String keyword) {
        boolean found = isKeyword(keyword);
        at += found ? keyword.length() : 0;
        return found;
    }

    private QueryException fault(int position, String reason) {
        return new QueryException(
                NamespaceUri.of(Namespaces.REST).qName("RESTAPI-INVALIDQUERY"),
                "The query cannot be read at position " + (position + 1) + ". " + reason,
                Values.integer(400));
    }
}
