package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.update.UpdateSite;
import io.github.xqrest.engine.update.UpdateSyntaxFunctions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.SubscriptExpression;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.parser.Tokenizer;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.ObjectValue;

/** Parses updating expressions, in the standard's, BaseX's and eXist's notation, into calls of {@link UpdateSyntaxFunctions}. */
record UpdateSyntax(XQuery4Parser parser) {
    /** The pairs of words that start an updating expression. No other expression has such a pair, so the words stay usable as names. */
    private static final Map<String, Set<String>> OPENINGS = Map.of(
            "insert", Set.of("node", "nodes"),
            "delete", Set.of("node", "nodes"),
            "replace", Set.of("node", "value"),
            "rename", Set.of("node"),
            "update", Set.of("insert", "delete", "replace", "rename", "value"),
            "invoke", Set.of("updating"));

    boolean isAtExpression() {
        Tokenizer tokens = parser.getTokenizer();
        if (!(tokens.currentToken instanceof Token.NameToken first)) {
            return false;
        }
        Token second = tokens.peekAhead();
        return second instanceof Token.NameToken word
                ? OPENINGS.getOrDefault(first.getValue(), Set.of()).contains(word.getValue())
                : second == Token.DOLLAR && (parser.isKeyword("copy") || parser.isKeyword("updating"));
    }

    Expression parseExpression() throws XPathException {
        int start = offset();
        return switch (parser.readName()) {
            case "insert" -> parseInsert(start);
            case "delete" -> {
                parser.nextToken();
                yield update(start, "delete", parser.parseExprSingle());
            }
            case "replace" -> {
                boolean value = parser.tryKeywordPair("value", "of");
                parser.readKeyword("node");
                yield parseOperands(start, value ? "replace-value" : "replace", "with");
            }
            case "rename" -> {
                parser.nextToken();
                yield parseOperands(start, "rename", "as");
            }
            case "copy" -> parseCopy(start);
            case "update" -> parseStatement(start);
            default -> {
                // Any call may update, so 'invoke updating' has nothing to declare.
                parser.tryKeyword("updating");
                yield parser.parseExprSingle();
            }
        };
    }

    private Expression parseInsert(int start) throws XPathException {
        parser.nextToken();
        Expression source = parser.parseExprSingle();
        String place;
        if (parser.tryKeyword("as")) {
            place = readOneOf("first", "last");
            parser.readKeyword("into");
        } else {
            place = readOneOf("into", "before", "after");
        }
        return update(start, "insert-" + place, source, parser.parseExprSingle());
    }

    private Expression parseStatement(int start) throws XPathException {
        String verb = parser.readName();
        return switch (verb) {
            case "insert" -> {
                Expression source = parser.parseExprSingle();
                String place = readOneOf("into", "following", "preceding");
                yield update(start, "statement-insert-" + place, source, parser.parseExprSingle());
            }
            case "delete" -> update(start, "statement-delete", parser.parseExprSingle());
            default -> parseOperands(start, "statement-" + verb, verb.equals("rename") ? "as" : "with");
        };
    }

    private Expression parseOperands(int start, String function, String separator) throws XPathException {
        Expression target = parser.parseExprSingle();
        parser.readKeyword(separator);
        return update(start, function, target, parser.parseExprSingle());
    }

    private String readOneOf(String... words) throws XPathException {
        if (Arrays.stream(words).noneMatch(parser::isKeyword)) {
            parser.grumble("Expected " + String.join(" or ", words) + ", found " + parser.getTokenizer().currentToken);
        }
        return parser.readName();
    }

    /** Each variable is bound twice: to its copy for the modify clause, and to the modified copy for the result. */
    private Expression parseCopy(int start) throws XPathException {
        List<LetExpression> variables = new ArrayList<>();
        do {
            StructuredQName name = parser.readVariableName();
            parser.readToken(Token.COLON_EQUALS);
            variables.add(declare(start, name, update(start, "copy", parser.parseExprSingle())));
        } while (tryComma());
        List<LetExpression> copies = List.copyOf(variables);
        parser.readKeyword("modify");
        Expression all = Block.makeBlock(
                copies.stream().map(copy -> reference(start, copy)).toList());
        LetExpression modified = declare(
                start,
                new StructuredQName("vv", NamespaceUri.SAXON_GENERATED_VARIABLE, "modified" + start),
                modify(start, all, parser.parseExprSingle()));
        variables.add(modified);
        for (int i = 0; i < copies.size(); i++) {
            Expression own =
                    new SubscriptExpression(reference(start, modified), Literal.makeLiteral(Values.integer(i + 1)));
            variables.add(declare(start, copies.get(i).getVariableQName(), parser.placed(own, start)));
        }
        parser.readKeyword("return");
        Expression result = parser.parseExprSingle();
        for (int i = variables.size() - 1; i >= 0; i--) {
            parser.undeclareRangeVariable();
            variables.get(i).setAction(result);
            result = variables.get(i);
        }
        return result;
    }

    private boolean tryComma() throws XPathException {
        boolean comma = parser.getTokenizer().currentToken == Token.COMMA;
        if (comma) {
            parser.nextToken();
        }
        return comma;
    }

    /** Reads any {@code transform with} or {@code update} that follows an operand. Each of its nodes is copied and modified. */
    Expression parseTransformsOf(Expression operand) throws XPathException {
        Expression result = operand;
        for (int start = offset();
                parser.tryKeywordPair("transform", "with") || parser.tryKeyword("update");
                start = offset()) {
            Expression copies = parser.placed(new ForEach(result, update(start, "copy", focus(start))), start);
            result = parser.placed(new ForEach(copies, modify(start, focus(start), parseTransformClause())), start);
        }
        return result;
    }

    private Expression parseTransformClause() throws XPathException {
        Token first = parser.getTokenizer().currentToken;
        return first == Token.LCURLY
                ? parser.parseEnclosed()
                : first == Token.LPAREN ? parser.parseParenthesizedExpression() : parser.parseExprSingle();
    }

    private Expression modify(int start, Expression copies, Expression clause) {
        return call(start, UpdateSyntaxFunctions.END_MODIFY, call(start, "begin-modify", copies), clause);
    }

    private LetExpression declare(int start, StructuredQName name, Expression value) {
        LetExpression let = parser.placed(Expressions.let(name, value), start);
        parser.declareRangeVariable(let);
        return let;
    }

    private Expression reference(int start, LetExpression variable) {
        return parser.placed(new LocalVariableReference(variable), start);
    }

    private Expression focus(int start) {
        return parser.placed(new ContextItemExpression(), start);
    }

    private Expression update(int start, String function, Expression... operands) {
        QueryModule module = parser.module();
        UpdateSite site = new UpdateSite(
                module.isPreserveNamespaces(), module.isInheritNamespaces(), module.makeRetainedStaticContext());
        Expression first = Literal.makeLiteral(new ObjectValue<>(site));
        return call(
                start,
                function,
                Stream.concat(Stream.of(first), Stream.of(operands)).toArray(Expression[]::new));
    }

    private Expression call(int start, String function, Expression... arguments) {
        return parser.newCall(UpdateSyntaxFunctions.NAMESPACE, function, start, arguments);
    }

    private int offset() {
        return parser.getTokenizer().currentTokenStartOffset;
    }
}
