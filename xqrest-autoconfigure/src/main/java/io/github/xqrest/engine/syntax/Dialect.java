package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.xml.Xml;
import java.util.List;
import net.sf.saxon.expr.StaticContext;
import net.sf.saxon.expr.parser.XPathParser;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.trans.XPathException;

/** A variety of XQuery beside the standard one. */
public interface Dialect {
    /** The function that a dialect calls in place of a skipped call. It takes the skipped function's {@link Code#key} and written name. */
    StructuredQName SKIP_CALL = new StructuredQName("", Namespaces.INTERNAL, "skip-call");

    boolean appliesTo(ModuleSource source);

    ModuleParser newParser(QueryModule module, Outline outline) throws XPathException;

    /** Returns the parser for expressions in stylesheets, which may use the dialect's types. */
    XPathParser newXPathParser(StaticContext context);

    /** May rewrite a whole program before its calls are linked. The program includes the modules that are not in this dialect. */
    void prepare(List<Code> program);

    /** Returns the functions that the dialect's syntax and types need. */
    List<Library> libraries(Xml xml);
}
