package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Unsupported;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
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

/** Gives errors their true place, and goes on after a faulty function with the next, so that one load reports them all. */
public abstract class RecoveringParser extends XQueryParser {
    private static final Pattern NEXT_DECLARATION = Pattern.compile("(?m)^[ \\t]*declare\\s");

    protected final QueryModule module;
    protected final ModuleSource source;
    private final Consumer<Problem> problems;
    private boolean skippedCode;

    RecoveringParser(QueryModule module, ModuleSource source, Consumer<Problem> problems) {
        super(module);
        this.module = module;
        this.source = source;
        this.problems = problems;
    }

    public QueryModule module() {
        return module;
    }

    public ModuleSource source() {
        return source;
    }

    public boolean skippedCode() {
        return skippedCode;
    }

    @Override
    public void parseFunctionDeclaration(AnnotationList annotations) throws XPathException {
        int start = t.currentTokenStartOffset;
        try {
            super.parseFunctionDeclaration(annotations);
        } catch (XPathException error) {
            report(error);
            skipToNextDeclaration(start);
        } catch (RuntimeException | AssertionError | StackOverflowError crash) {
            problems.accept(StaticErrors.crash(crash, source.origin(start)));
            skipToNextDeclaration(start);
        }
    }

    private void skipToNextDeclaration(int from) throws XPathException {
        skippedCode = true;
        char[] rest = (source.text() + "\n").toCharArray();
        Matcher next = NEXT_DECLARATION.matcher(source.text());
        int resume = next.find(Math.min(from, source.text().length())) ? next.start() : rest.length;
        for (int i = 0; i < resume; i++) {
            rest[i] = rest[i] == '\n' ? '\n' : ' ';
        }
        String body = resume == rest.length && module.isMainModule() ? "()" : "";
        t = new Tokenizer();
        t.isXQuery = true;
        t.languageLevel = languageVersion;
        t.tokenize(";" + new String(rest) + body, 0, -1);
        setRangeVariables(new IndexedStack<>());
        setCatchDepth(0);
        setScanOnly(false);
    }

    private void report(XPathException error) {
        if (!error.hasBeenReported()) {
            problems.accept(StaticErrors.problem(error.maybeWithLocation(makeLocation()), source.path()));
        }
    }

    @Override
    protected String unescape(String literal) throws XPathException {
        try {
            return super.unescape(literal);
        } catch (XPathException unplaced) {
            throw unplaced.maybeWithLocation(makeLocation());
        }
    }

    /** Reports a feature that we lack, and returns the exception that ends the current declaration. */
    protected final XPathException refuse(Unsupported feature, String construct) {
        problems.accept(feature.at(here(), construct));
        XPathException refused = new XPathException(construct, "XPST0003").asStaticError();
        refused.setHasBeenReported(true);
        skippedCode = true;
        return refused;
    }

    protected final void reportUnsupported(Unsupported feature, String construct) {
        problems.accept(feature.at(here(), construct));
    }

    /** Where it stands, or null if it has read all. */
    public @Nullable Origin unfinishedAt() {
        return t == null
                        || t.currentToken == Token.EOF
                                && t.inputOffset >= source.text().length()
                ? null
                : here();
    }

    private Origin here() {
        return new Origin(source.path(), t.getLineNumber(position()) + 1);
    }

    private int position() {
        return t.currentToken instanceof Token.ComplexToken ? t.inputOffset - 1 : t.currentTokenStartOffset;
    }

    @Override
    protected void grumble(String message, @Nullable StructuredQName code, int offset) throws XPathException {
        super.grumble(message, code, offset == -1 && t != null ? position() : offset);
    }

    @Override
    public Location makeLocation() {
        return makeLocation(position());
    }
}
