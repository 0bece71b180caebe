package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.parser.Tokenizer;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.trans.XPathException;

/**
 * Reads {@code for member} and {@code for key … value} as a {@code for} over arrays, and a {@code let} that takes each apart. The parser is
 * given those two clauses as generated text, so that {@code order by} and {@code group by} treat the variables like any other.
 */
public final class ForEntries {
    private static final Set<String> KEYWORDS = Set.of("member", "key", "value");

    private final InsertingParser parser;

    /** The bindings whose generated variable is yet to be read, by the tokenizer of that variable. */
    private final Map<Tokenizer, Binding> announced = new IdentityHashMap<>(0);

    /** The bindings whose sequence is being read, by the depth of their FLWOR expression. */
    private final Map<Integer, Binding> open = new HashMap<>(0);

    private int count;

    private record Binding(String function, String lets) {}

    ForEntries(InsertingParser parser) {
        this.parser = parser;
    }

    public static Library library() {
        return new Library(Namespaces.INTERNAL)
                .pure(
                        "for-member($arrays as array(*)*) as array(*)*",
                        call -> Values.flat(Values.each(
                                Values.items(call.value(0)),
                                array -> Values.sequence(Values.each(
                                        ((ArrayItem) array).members(), member -> Values.array(List.of(member)))))))
                .pure(
                        "for-entry($maps as map(*)*) as array(*)*",
                        call -> Values.flat(Values.each(
                                Values.items(call.value(0)),
                                map -> Values.sequence(Values.each(
                                        ((MapItem) map).keyValuePairs(),
                                        pair -> Values.array(List.of(pair.key(), pair.value())))))));
    }

    void reset() {
        announced.clear();
        open.clear();
    }

    /** Replaces the variables of such a binding, if one starts at the current token. */
    void afterToken() throws XPathException {
        Tokenizer tokens = parser.getTokenizer();
        boolean first = parser.isKeyword("for");
        if (!(first || tokens.currentToken == Token.COMMA)
                || !(tokens.peekAhead() instanceof Token.NameToken word)
                || !KEYWORDS.contains(word.getValue())
                || !parser.isNextCharacter('$')) {
            return;
        }
        parser.nextToken();
        String entry = "$Q{" + Namespaces.INTERNAL + "}entry" + count++;
        String lets = let(entry);
        lets += word.getValue().equals("key") && parser.isKeyword("value") ? let(entry) : "";
        parser.insert((first ? "for " : ", ") + entry);
        announced.put(
                parser.getTokenizer(),
                new Binding(word.getValue().equals("member") ? "for-member" : "for-entry", lets));
    }

    private String let(String entry) throws XPathException {
        Tokenizer tokens = parser.getTokenizer();
        int position = parser.readName().equals("value") ? 2 : 1;
        int start = tokens.currentTokenStartOffset;
        parser.readToken(Token.DOLLAR);
        parser.readName();
        if (parser.tryKeyword("as")) {
            parser.parseSequenceType();
        }
        return " let " + tokens.input.substring(start, tokens.currentTokenStartOffset) + " := (" + entry + "?"
                + position + ")";
    }

    void beforeVariable() {
        Binding binding = announced.isEmpty() ? null : announced.remove(parser.getTokenizer());
        if (binding != null) {
            open.put(parser.depth(), binding);
        }
    }

    /** Returns the expression, or its entries if it is the sequence of such a binding. */
    Expression afterExpression(Expression expression) throws XPathException {
        Binding binding = open.isEmpty() ? null : open.remove(parser.depth());
        if (binding == null) {
            return expression;
        }
        Tokenizer tokens = parser.getTokenizer();
        Expression entries =
                parser.newCall(Namespaces.INTERNAL, binding.function, tokens.currentTokenStartOffset, expression);
        if (tokens.currentToken == Token.COMMA) {
            tokens.currentToken = new Token.NameToken("for");
        }
        parser.insert(binding.lets);
        return entries;
    }
}
