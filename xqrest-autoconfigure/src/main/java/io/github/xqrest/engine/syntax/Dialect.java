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
    /** What a dialect calls where it skips the call of a function, with that function's {@link Code#key} and its name as written. */
    StructuredQName SKIP_CALL = new StructuredQName("", Namespaces.INTERNAL, "skip-call");

    boolean appliesTo(ModuleSource source);

    ModuleParser newParser(QueryModule module, Outline outline) throws XPathException;

    /** The parser for expressions in stylesheets, which may use the dialect's types. */
    XPathParser newXPathParser(StaticContext context);

    /** Sees a whole program, in whichever variety its modules are, before its calls are linked. */
    void prepare(List<Code> program);

    /** The functions that the dialect's syntax and types rest on. */
    List<Library> libraries(Xml xml);
}
