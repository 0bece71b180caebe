package io.github.xqrest.engine.syntax;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Unsupported;
import java.util.EmptyStackException;
import java.util.List;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalBinding;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.parser.Tokenizer;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.AnnotationList;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryParser;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.util.IndexedStack;
import org.jspecify.annotations.Nullable;

/** Gives errors their true location, and resumes at the next declaration after a faulty body, so that one load reports all faults. */
public abstract class RecoveringParser extends XQueryParser {
    protected final QueryModule module;
    protected final ModuleSource source;
    private final Outline outline;
    private int functionStart;
    private int nesting;
    private @Nullable Problem refusal;

    /** The offset at which the tokenizer began to look ahead, or -1 if it is not looking ahead. */
    private int lookingFrom = -1;

    RecoveringParser(QueryModule module, Outline outline) {
        super(module);
        this.module = module;
        this.source = outline.source();
        this.outline = outline;
    }

    public QueryModule module() {
        return module;
    }

    public final boolean has(Profile.Switch difference) {
        return ((SpecialForms) module.getUserQueryContext()).profile().has(difference);
    }

    public ModuleSource source() {
        return source;
    }

    public Outline outline() {
        return outline;
    }

    /** Saxon tries "declare" and then "import" only between declarations, so the prolog has ended if both fail. */
    @Override
    public boolean tryKeyword(String keyword) throws XPathException {
        boolean starts = keyword.equals("declare") || keyword.equals("import");
        if (starts && isKeyword(keyword)) {
            outline.begin(inSource(position()), Outline.Kind.SETTING);
        } else if (keyword.equals("import")) {
            outline.begin(inSource(position()), Outline.Kind.BODY);
        }
        return super.tryKeyword(keyword);
    }

    @Override
    public void parseFunctionDeclaration(AnnotationList annotations) throws XPathException {
        AnnotationList own = annotations == AnnotationList.EMPTY ? new AnnotationList(List.of()) : annotations;
        outline.noteFunction(own);
        functionStart = inSource(position());
        super.parseFunctionDeclaration(own);
    }

    @Override
    public Expression parseExpression() throws XPathException {
        Outline.Kind kind = outline.currentKind();
        boolean isBody = nesting == 0 && (kind == Outline.Kind.FUNCTION || kind == Outline.Kind.BODY);
        nesting++;
        try {
            return isBody ? parseBody(kind == Outline.Kind.FUNCTION) : super.parseExpression();
        } finally {
            nesting--;
        }
    }

    private Expression parseBody(boolean ofFunction) throws XPathException {
        IndexedStack<LocalBinding> variables = getRangeVariables();
        int parameters = variables.size();
        int start = inSource(position());
        Problem fault;
        try {
            Expression body = super.parseExpression();
            if (ofFunction) {
                expect(Token.RCURLY);
            } else {
                endBody();
            }
            return body;
        } catch (XPathException error) {
            fault = problemOf(error.maybeWithLocation(makeLocation()));
        } catch (RuntimeException | AssertionError | StackOverflowError crash) {
            fault = StaticErrors.crash(crash, source.origin(start));
        }
        int next = outline.skipBody(start, inSource(position()), fault);
        while (variables.size() > parameters) {
            variables.pop();
        }
        setRangeVariables(variables);
        resetAfterFault();
        resumeAt(next, ofFunction ? "};" : "");
        Expression nothing = Literal.makeEmptySequence();
        nothing.setLocation(outline.positions().location(start));
        return nothing;
    }

    /** Throws unless the body of a main module has ended. */
    protected void endBody() throws XPathException {
        if (t.currentToken != Token.EOF) {
            grumble("Unexpected token " + currentTokenDisplay() + ": no further input expected");
        }
    }

    /** Resets the state that the parser kept for an expression that it could not finish. */
    protected void resetAfterFault() {
        inlineFunctionStack = new IndexedStack<>();
        setCatchDepth(0);
        setScanOnly(false);
        lookingFrom = -1;
        try {
            while (true) {
                // Pop the namespaces of the open element constructors. Saxon does not let us count them.
                module.undeclareNamespace();
            }
        } catch (EmptyStackException allGone) {
            // The stack is now empty, as intended.
        }
    }

    private void resumeAt(int offset, String ending) throws XPathException {
        int start = offset - ending.length();
        t = new Tokenizer();
        t.isXQuery = true;
        t.languageLevel = languageVersion;
        t.tokenize(" ".repeat(start) + ending + outline.text().substring(offset), start, -1);
    }

    /** Returns the problem behind an error that this parser has thrown. */
    public Problem problemOf(XPathException error) {
        Problem refused = refusal;
        refusal = null;
        return refused != null ? refused : StaticErrors.problem(error, source.path());
    }

    @Override
    protected String unescape(String literal) throws XPathException {
        try {
            return super.unescape(literal);
        } catch (XPathException unplaced) {
            throw unplaced.maybeWithLocation(makeLocation());
        }
    }

    /** Returns the exception that ends the current declaration at a feature that we lack. */
    protected final XPathException refuse(Unsupported feature, String construct) {
        refusal = feature.at(here(), construct);
        return new XPathException(construct, "XPST0003").asStaticError().withLocation(makeLocation());
    }

    /** Records a fault after which the parser can go on. */
    protected final void report(Problem fault) {
        outline.current().add(fault);
    }

    protected final void reportUnsupported(Unsupported feature, String construct) {
        if (!scanOnly) {
            report(feature.at(here(), construct));
        }
    }

    /** Returns the parser's location, or null if it has read the whole text. */
    public @Nullable Location unfinishedAt() {
        return t == null
                        || t.currentToken == Token.EOF
                                && t.inputOffset >= source.text().length()
                ? null
                : makeLocation();
    }

    protected final Origin here() {
        return new Origin(source.path(), makeLocation().getLineNumber());
    }

    @Override
    public void nextToken() throws XPathException {
        lookingFrom = t.inputOffset;
        super.nextToken();
        lookingFrom = -1;
    }

    private int position() {
        if (lookingFrom >= 0) {
            // The tokenizer has failed on what follows the current token.
            int next = Prolog.afterBlanksAndComments(t.input, lookingFrom);
            int comment = t.input.indexOf("(:", lookingFrom);
            while (comment >= 0 && comment < next && SourceText.endOfComment(t.input, comment) > 0) {
                comment = t.input.indexOf("(:", SourceText.endOfComment(t.input, comment));
            }
            return comment >= 0 ? Math.min(comment, next) : next;
        }
        if (t.currentToken instanceof Token.ComplexToken) {
            return t.inputOffset - 1;
        }
        return t.currentToken == Token.EOF && t.currentTokenStartOffset >= t.input.length()
                ? t.input.stripTrailing().length()
                : t.currentTokenStartOffset;
    }

    private int inSource(int offset) {
        return outline.positions().inSource(t, offset);
    }

    /** Records that the text before an offset has been replaced by shorter text. */
    public final void noteShortening(int offset, int characters) {
        outline.positions().noteShortening(t, offset, characters);
    }

    /** Saxon's usual offset is the end of what it has looked ahead at, which may be lines further on. */
    @Override
    protected void grumble(String message, @Nullable StructuredQName code, int offset) throws XPathException {
        Location place = offset == -1 || offset == t.inputOffset ? makeLocation() : makeLocation(offset);
        try {
            super.grumble(message, code, offset);
        } catch (XPathException error) {
            throw error.withLocation(place);
        }
    }

    @Override
    public Location makeLocation() {
        return makeLocation(position());
    }

    @Override
    public Location makeLocation(int offset) {
        return outline.positions().location(inSource(offset));
    }

    @Override
    public void setLocation(Clause clause, int offset) {
        super.setLocation(clause, offset);
        clause.setLocation(makeLocation(offset));
    }

    /** Apart from the methods above, Saxon calls this method only for the location of a function. */
    @Override
    public Location makeNestedLocation(Location containing, int line, int column, @Nullable String nearbyText) {
        return outline.positions().location(functionStart);
    }
}
