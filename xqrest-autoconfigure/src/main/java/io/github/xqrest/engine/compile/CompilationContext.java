package io.github.xqrest.engine.compile;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.syntax.Dialect;
import io.github.xqrest.engine.syntax.ModuleParser;
import io.github.xqrest.engine.syntax.Outline;
import io.github.xqrest.engine.syntax.SpecialForms;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import net.sf.saxon.Configuration;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.StaticQueryContext;
import net.sf.saxon.trans.XPathException;

/**
 * Saxon's static context for one run of the compiler. Saxon passes it to its callbacks, so {@link EngineConfiguration} and
 * {@link JavaFunction} find the parsers of that run here.
 */
abstract class CompilationContext extends StaticQueryContext implements SpecialForms {
    /** The outline of each module that has been handed to Saxon, by the module's URI. */
    final Map<String, Outline> outlines = new HashMap<>();

    final Map<QueryModule, ModuleParser> parsers = new LinkedHashMap<>();

    CompilationContext(Configuration configuration) {
        super(configuration, false);
        setLanguageVersion(31);
        Namespaces.PREDECLARED.forEach((prefix, uri) -> declareNamespace(prefix, NamespaceUri.of(uri)));
    }

    ModuleParser newParser(QueryModule module, Dialect dialect) throws XPathException {
        Outline outline = requireNonNull(outlines.get(module.getSystemId()));
        ModuleParser parser = dialect.appliesTo(outline.source())
                ? dialect.newParser(module, outline)
                : new ModuleParser(module, outline);
        parsers.put(module, parser);
        return parser;
    }

    boolean isLenient(String moduleUri) {
        return parsers.values().stream()
                .anyMatch(parser ->
                        parser.isLenient() && parser.source().uri().toString().equals(moduleUri));
    }

    /** Returns the body of the main module after linking. Saxon still holds the body as it was parsed. */
    abstract Expression linkedBody();
}
