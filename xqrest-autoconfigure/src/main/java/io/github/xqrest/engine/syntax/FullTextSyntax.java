package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.Filter;
import io.github.xqrest.fulltext.Phrases;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.Template;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.ma.arrays.SquareArrayConstructor;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.ObjectValue;
import org.jspecify.annotations.Nullable;

/**
 * Parses {@code contains text} and {@code declare ft-option}. The expression becomes a call of an internal function, which is given the
 * selection as a {@link Template}, and the values of the expressions in it.
 */
final class FullTextSyntax {
    /** Stands for both keywords. Saxon takes it for {@code otherwise}, which binds as tightly as they do. */
    static final Token CONTAINS_TEXT = new Token.NameToken("otherwise");

    private static final int ADDITIVE = 10;
    private static final int UNION = 13;

    private final InsertingParser parser;
    private final List<Template.Option> declared = new ArrayList<>(0);

    /** Parses an operand whose operators have at least a precedence, in Saxon's numbers. */
    interface OperandParser {
        Expression parse(int precedence) throws XPathException;
    }

    private interface Part {
        Template parse() throws XPathException;
    }

    private interface Bounds {
        long[] of(Template.Operands operands);
    }

    FullTextSyntax(InsertingParser parser) {
        this.parser = parser;
    }

    void afterToken() throws XPathException {
        if (parser.isKeywordPair("contains", "text")) {
            parser.nextToken();
            parser.getTokenizer().currentToken = CONTAINS_TEXT;
        }
    }

    void parseDeclaration() throws XPathException {
        if (!parser.isKeyword("using")) {
            parser.readKeyword("using");
        }
        declared.add(new MatchOptionsSyntax(parser).parse());
    }

    /** Parses what follows the searched items. */
    Expression parseContains(Expression searched, OperandParser operands) throws XPathException {
        int offset = parser.getTokenizer().currentTokenStartOffset;
        parser.nextToken();
        SelectionParser reading = new SelectionParser(operands);
        Template selection = with(MatchOptionsSyntax.inTurn(List.copyOf(declared)), reading.selection());
        boolean ignores = parser.tryKeywordPair("without", "content");
        return parser.newCall(
                Namespaces.INTERNAL,
                "contains-text",
                offset,
                searched,
                parser.placed(
                        Literal.makeLiteral(new ObjectValue<>(new Template.Whole(
                                selection, ignores, parser.source().uri().toString()))),
                        offset),
                parser.placed(new SquareArrayConstructor(reading.expressions), offset),
                ignores ? operands.parse(UNION) : parser.placed(Literal.makeEmptySequence(), offset));
    }

    private static Template with(Template.Option option, Template inner) {
        return (options, operands) -> inner.build(option.apply(options, operands), operands);
    }

    /** Reads one selection, and collects the expressions in it. */
    private final class SelectionParser {
        private final OperandParser operandParser;
        private final List<Expression> expressions = new ArrayList<>();

        SelectionParser(OperandParser operandParser) {
            this.operandParser = operandParser;
        }

        private Token token() {
            return parser.getTokenizer().currentToken;
        }

        /** Returns the index under which the template finds the value. */
        private int operand(Expression value) {
            expressions.add(
                    parser.newCall(Namespaces.FN, "data", parser.getTokenizer().currentTokenStartOffset, value));
            return expressions.size() - 1;
        }

        private int enclosed() throws XPathException {
            parser.readToken(Token.LCURLY);
            int index = operand(parser.parseExpression());
            parser.readToken(Token.RCURLY);
            return index;
        }

        Template selection() throws XPathException {
            Template selection = joined("ftor", () -> joined("ftand", this::mildNot, Selection::all), Selection::any);
            List<Function<Template.Operands, Filter>> filters = new ArrayList<>();
            for (Function<Template.Operands, Filter> next = filter(); next != null; next = filter()) {
                filters.add(next);
            }
            return (options, operands) ->
                    selection.build(options, operands).filtered(Values.each(filters, filter -> filter.apply(operands)));
        }

        private Template joined(String keyword, Part part, Function<List<Selection>, Selection> join)
                throws XPathException {
            List<Template> parts = new ArrayList<>();
            do {
                parts.add(part.parse());
            } while (parser.tryKeyword(keyword));
            return (options, operands) -> join.apply(Values.each(parts, one -> one.build(options, operands)));
        }

        private Template mildNot() throws XPathException {
            Template selection = unaryNot();
            while (parser.tryKeywordPair("not", "in")) {
                Template part = selection;
                Template exception = unaryNot();
                selection = (options, operands) ->
                        new Selection.MildNot(part.build(options, operands), exception.build(options, operands));
            }
            return selection;
        }

        private Template unaryNot() throws XPathException {
            boolean negated = parser.tryKeyword("ftnot");
            Template primary = primary();
            Template inner = with(new MatchOptionsSyntax(parser).parse(), primary);
            int weight = parser.tryKeyword("weight") ? enclosed() : -1;
            return (options, operands) -> {
                Selection weighted = inner.build(options, operands).weighted(weight < 0 ? 1 : operands.weight(weight));
                return negated ? new Selection.Not(weighted) : weighted;
            };
        }

        private Template primary() throws XPathException {
            if (token() instanceof Token.Pragma) {
                return extension();
            }
            if (token() == Token.LPAREN) {
                parser.nextToken();
                Template inner = selection();
                parser.readToken(Token.RPAREN);
                return inner;
            }
            if (token() != Token.LCURLY && !(token() instanceof Token.StringLiteral)) {
                parser.grumble("Expected the words to search for, as a string or as an expression in braces, but found "
                        + token());
            }
            int texts = token() == Token.LCURLY
                    ? enclosed()
                    : operand(parser.placed(
                            new StringLiteral(new MatchOptionsSyntax(parser).literal()),
                            parser.getTokenizer().currentTokenStartOffset));
            Phrases.Mode mode = mode();
            Template words = (options, operands) -> Phrases.of(operands.texts(texts), mode, options);
            if (!parser.tryKeyword("occurs")) {
                return words;
            }
            Bounds times = range();
            parser.readKeyword("times");
            return (options, operands) ->
                    new Selection.Times(words.build(options, operands), times.of(operands)[0], times.of(operands)[1]);
        }

        private Template extension() throws XPathException {
            while (token() instanceof Token.Pragma pragma) {
                String content = pragma.toString();
                parser.makeStructuredQName(
                        content.substring(2, content.length() - 2).strip().split("\\s", -1)[0], NamespaceUri.NULL);
                parser.nextToken();
            }
            parser.readToken(Token.LCURLY);
            if (token() == Token.RCURLY) {
                parser.grumble("The pragma is not known, and has no selection to fall back on", "XQST0079");
            }
            Template fallback = selection();
            parser.readToken(Token.RCURLY);
            return fallback;
        }

        private Phrases.Mode mode() throws XPathException {
            if (parser.tryKeyword("all")) {
                return parser.tryKeyword("words") ? Phrases.Mode.ALL_WORDS : Phrases.Mode.ALL;
            }
            if (parser.tryKeyword("any")) {
                return parser.tryKeyword("word") ? Phrases.Mode.ANY_WORD : Phrases.Mode.ANY;
            }
            return parser.tryKeyword("phrase") ? Phrases.Mode.PHRASE : Phrases.Mode.ANY;
        }

        private Bounds range() throws XPathException {
            if (parser.tryKeyword("from")) {
                int least = number();
                parser.readKeyword("to");
                int most = number();
                return operands -> new long[] {operands.integer(least), operands.integer(most)};
            }
            boolean atLeast = parser.tryKeywordPair("at", "least");
            boolean atMost = !atLeast && parser.tryKeywordPair("at", "most");
            if (!atLeast && !atMost && !parser.tryKeyword("exactly")) {
                parser.grumble("Expected 'exactly', 'at least', 'at most' or 'from', but found " + token());
            }
            int bound = number();
            return operands -> new long[] {
                atMost ? -Filter.UNBOUNDED : operands.integer(bound),
                atLeast ? Filter.UNBOUNDED : operands.integer(bound)
            };
        }

        private int number() throws XPathException {
            return operand(operandParser.parse(ADDITIVE));
        }

        /** Returns null if no positional filter comes next. */
        private @Nullable Function<Template.Operands, Filter> filter() throws XPathException {
            if (parser.tryKeyword("window")) {
                int size = number();
                Filter.Unit unit = unit("s");
                return operands -> new Filter.Window(operands.integer(size), unit);
            }
            if (parser.tryKeyword("distance")) {
                Bounds range = range();
                Filter.Unit unit = unit("s");
                return operands -> new Filter.Distance(range.of(operands)[0], range.of(operands)[1], unit);
            }
            Filter fixed = fixedFilter();
            return fixed == null ? null : operands -> fixed;
        }

        private @Nullable Filter fixedFilter() throws XPathException {
            if (parser.isKeyword("same") || parser.isKeyword("different")) {
                return new Filter.Scope(parser.readName().equals("same"), unit(""));
            }
            if (parser.tryKeyword("ordered")) {
                return new Filter.Ordered();
            }
            if (parser.tryKeywordPair("at", "start")) {
                return Filter.Anchor.START;
            }
            if (parser.tryKeywordPair("at", "end")) {
                return Filter.Anchor.END;
            }
            return parser.tryKeywordPair("entire", "content") ? Filter.Anchor.ENTIRE : null;
        }

        private Filter.Unit unit(String ending) throws XPathException {
            if (!ending.isEmpty() && parser.tryKeyword("words")) {
                return Filter.Unit.WORDS;
            }
            if (parser.tryKeyword("sentence" + ending)) {
                return Filter.Unit.SENTENCES;
            }
            if (!parser.tryKeyword("paragraph" + ending)) {
                parser.grumble("Expected "
                        + (ending.isEmpty() ? "'sentence' or 'paragraph'" : "'words', 'sentences' or 'paragraphs'")
                        + ", but found " + token());
            }
            return Filter.Unit.PARAGRAPHS;
        }
    }
}
