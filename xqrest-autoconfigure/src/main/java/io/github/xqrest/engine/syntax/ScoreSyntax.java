package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.OrderByClause;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.parser.Tokenizer;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.SequenceType;

/**
 * Parses the {@code score} variables of XQuery Full Text. A {@code for} with one runs over pairs of an item and its score, which generated
 * {@code let} clauses take apart, as in {@link ForEntries}.
 */
final class ScoreSyntax {
    private static final Pattern AFTER_VARIABLE = Pattern.compile(
            "(?:as\\b(?:(?!\\bin\\b)[^${=])*?)?(?:allowing\\s++empty\\s*+)?(?:at\\s*+\\$\\s*+\\S++\\s++)?\\bscore\\s*+\\$");

    private final InsertingParser parser;

    /** The clauses to insert after the expression that is being read, by the depth of its FLWOR expression. None stands for a let. */
    private final Map<Integer, String> open = new HashMap<>(0);

    /** The expressions that give pairs. */
    private final Set<Expression> scored = Collections.newSetFromMap(new IdentityHashMap<>(0));

    private boolean beforeLet;
    private int count;

    ScoreSyntax(InsertingParser parser) {
        this.parser = parser;
    }

    void reset() {
        open.clear();
        beforeLet = false;
    }

    /** Drops the keyword of a {@code let score}. */
    void afterToken() throws XPathException {
        Tokenizer tokens = parser.getTokenizer();
        Token before = tokens.currentToken;
        if ((before == Token.COMMA || parser.isKeyword("let"))
                && parser.isKeyword(tokens.peekAhead(), "score")
                && parser.isNextCharacter('$')) {
            parser.nextToken();
            tokens.currentToken = before;
            beforeLet = true;
        }
    }

    /** Called where a variable's type may stand. */
    void beforeType() throws XPathException {
        if (beforeLet) {
            beforeLet = false;
            if (parser.isKeyword("as")) {
                parser.grumble("A score variable cannot have a type");
            }
            open.put(parser.depth(), "");
        }
    }

    /** Called after a variable's name. Returns the name to bind, which is another if a score variable follows. */
    StructuredQName afterVariable(StructuredQName name) throws XPathException {
        Tokenizer tokens = parser.getTokenizer();
        int start = tokens.currentTokenStartOffset;
        if (!(tokens.currentToken instanceof Token.NameToken)
                || !AFTER_VARIABLE
                        .matcher(tokens.input)
                        .region(start, tokens.input.length())
                        .lookingAt()) {
            return name;
        }
        if (parser.tryKeyword("as")) {
            parser.parseSequenceType();
        }
        int afterType = tokens.currentTokenStartOffset;
        parser.tryKeywordPair("allowing", "empty");
        StructuredQName position = parser.tryKeyword("at") ? variable() : null;
        String forSaxon = tokens.input.substring(afterType, tokens.currentTokenStartOffset);
        parser.readKeyword("score");
        StructuredQName score = variable();
        if (score.equals(name) || score.equals(position) || name.equals(position)) {
            parser.grumble("The variables of one binding must have different names", "XQST0089");
        }
        StructuredQName pair = new StructuredQName("", Namespaces.INTERNAL, "scored" + count++);
        String of = " := Q{" + Namespaces.INTERNAL + "}%s-of($" + pair.getEQName() + ")";
        open.put(
                parser.depth(),
                " let $" + name.getEQName() + " " + tokens.input.substring(start, afterType) + of.formatted("item")
                        + " let $" + score.getEQName() + of.formatted("score"));
        if (!forSaxon.isBlank()) {
            parser.insert(forSaxon);
        }
        return pair;
    }

    private StructuredQName variable() throws XPathException {
        parser.readToken(Token.DOLLAR);
        return parser.makeStructuredQName(parser.readName(), NamespaceUri.NULL);
    }

    /** Returns the expression, or what a score variable needs of it. */
    Expression afterExpression(Expression expression) throws XPathException {
        String lets = open.isEmpty() ? null : open.remove(parser.depth());
        if (lets == null) {
            return expression;
        }
        Tokenizer tokens = parser.getTokenizer();
        int offset = tokens.currentTokenStartOffset;
        Expression mark = parser.newCall(Namespaces.INTERNAL, "match-mark", offset);
        Expression call =
                parser.newCall(Namespaces.INTERNAL, lets.isEmpty() ? "score" : "with-scores", offset, mark, expression);
        if (!lets.isEmpty()) {
            if (tokens.currentToken == Token.COMMA) {
                tokens.currentToken = new Token.NameToken("for");
            }
            parser.insert(lets);
            scored.add(call);
        }
        return call;
    }

    /**
     * Replaces {@code for $x score $s in E order by $s return $x} by a call that sorts by score. What an index has found can so be counted
     * and paged without making the nodes. Returns any other expression as it is.
     */
    Expression afterFlwor(Expression parsed) {
        if (!(parsed instanceof FLWORExpression flwor
                && flwor.getClauseList().size() == 4
                && flwor.getClauseList().get(0) instanceof ForClause loop
                && scored.remove(loop.getSequence())
                && loop.getPositionVariable() == null
                && !loop.isAllowingEmpty()
                && flwor.getClauseList().get(1) instanceof LetClause item
                && item.getRangeVariable().getRequiredType().equals(SequenceType.ANY_SEQUENCE)
                && refersTo(flwor.getReturnClause(), item)
                && flwor.getClauseList().get(2) instanceof LetClause score
                && flwor.getClauseList().get(3) instanceof OrderByClause order
                && order.getSortKeyDefinitions().size() == 1
                && refersTo(
                        order.getSortKeyDefinitions().getSortKeyDefinition(0).getSortKey(), score)
                && order.getSortKeyDefinitions().getSortKeyDefinition(0).getOrder()
                        instanceof StringLiteral direction)) {
            return parsed;
        }
        int offset = parser.getTokenizer().currentTokenStartOffset;
        List<Expression> arguments = Expressions.children(loop.getSequence());
        Expression descending = parser.placed(
                Literal.makeLiteral(Values.bool(direction.stringify().equals("descending"))), offset);
        return parser.newCall(Namespaces.INTERNAL, "by-score", offset, arguments.get(0), arguments.get(1), descending);
    }

    private static boolean refersTo(Expression expression, LetClause let) {
        return expression instanceof LocalVariableReference variable && variable.getBinding() == let.getRangeVariable();
    }
}
