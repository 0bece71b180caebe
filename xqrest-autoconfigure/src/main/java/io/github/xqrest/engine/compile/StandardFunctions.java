package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.Values;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.functions.ParseXml;
import net.sf.saxon.functions.ParseXmlFragment;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.functions.TransformFn;
import net.sf.saxon.functions.registry.BuiltInFunctionSet;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.trans.XPathException;

/**
 * Saxon's standard functions, with those that make trees marking what comes from data. Here, unlike in the linker, that
 * also reaches function references, {@code function-lookup} and stylesheets.
 */
final class StandardFunctions extends BuiltInFunctionSet {
    StandardFunctions(BuiltInFunctionSet saxons) {
        importFunctionSet(saxons);
    }

    @Override
    public SystemFunction makeFunction(String name, int arity) throws XPathException {
        SystemFunction saxons = super.makeFunction(name, arity);
        SystemFunction own = switch (name) {
            case "transform" -> new Transform();
            case "parse-xml" ->
                new ParseXml() {
                    @Override
                    public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
                        return Provenance.asData(super.call(context, arguments).materialize());
                    }
                };
            case "parse-xml-fragment" ->
                new ParseXmlFragment() {
                    @Override
                    public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
                        return Provenance.asData(super.call(context, arguments).materialize());
                    }
                };
            default -> saxons;
        };
        own.setDetails(saxons.getDetails());
        own.setArity(arity);
        return own;
    }

    private static final class Transform extends TransformFn {
        @Override
        public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
            GroundedValue options = arguments[0].materialize();
            GroundedValue results =
                    super.call(context, new Sequence[] {options}).materialize();
            return Values.entries(options.head()).containsKey("source-location") || Provenance.hasMimic(options)
                    ? Provenance.asData(results)
                    : results;
        }
    }
}
