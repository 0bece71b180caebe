package io.github.xqrest.engine.marklogic;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.syntax.Code;
import io.github.xqrest.engine.syntax.Dialect;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.Outline;
import io.github.xqrest.engine.xml.Xml;
import java.util.List;
import net.sf.saxon.expr.StaticContext;
import net.sf.saxon.expr.parser.XPathParser;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.ItemType;

/**
 * The dialect of modules that say {@code xquery version "1.0-ml"}, of {@code .xqy} files that name no version, and of libraries with
 * unprefixed functions.
 */
public final class MarkLogicDialect implements Dialect {
    public static final String VERSION = SyntaxFunctions.VERSION;

    @Override
    public boolean appliesTo(ModuleSource source) {
        String version = source.prolog().version();
        return VERSION.equals(version)
                || (version == null && source.path().endsWith(".xqy"))
                || (source.isLibrary() && source.hasBareFunction());
    }

    @Override
    public void prepare(List<Code> program) {
        program.stream()
                .filter(code -> code.parser() instanceof MarkLogicParser)
                .forEach(DatabaseRoots::applyTo);
        new Assignments(program).apply();
    }

    @Override
    public ModuleParser newParser(QueryModule module, Outline outline) throws XPathException {
        return new MarkLogicParser(module, outline);
    }

    @Override
    public XPathParser newXPathParser(StaticContext context) {
        return new XPathParser(context) {
            @Override
            public ItemType parseItemType() throws XPathException {
                ItemType own = MarkLogicTypes.parse(this);
                return own != null ? own : super.parseItemType();
            }
        };
    }

    @Override
    public List<Library> libraries(Xml xml) {
        return List.of(
                MapFunctions.library(xml),
                MapFunctions.conversions(),
                SyntaxFunctions.library(xml),
                DatabaseRoots.library(),
                Assignments.cells(),
                Assignments.library());
    }
}
