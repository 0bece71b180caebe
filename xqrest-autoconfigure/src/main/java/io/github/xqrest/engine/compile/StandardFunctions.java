package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.Values;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.functions.ResolveURI;
import net.sf.saxon.functions.Serialize;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.functions.TransformFn;
import net.sf.saxon.functions.registry.BuiltInFunctionSet;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.AnyItemType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.AnyURIValue;
import net.sf.saxon.value.StringValue;

/**
 * Saxon's standard functions, some of them corrected or replaced. Here, unlike in the linker, a change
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
            case "parse-xml", "parse-xml-fragment" -> new ParseXmlFunction();
            case "serialize" -> new SerializeWithWords();
            case "error" -> new KeptError();
            case "resolve-uri" -> new ResolveAgainstPath();
            default -> saxons;
        };
        own.setDetails(saxons.getDetails());
        own.setArity(arity);
        return own;
    }

    private static final class Transform extends TransformFn {
        private static MapItem withBase(MapItem options) {
            Map<String, GroundedValue> given = Values.entries(options);
            String base = given.getOrDefault("stylesheet-node", Values.EMPTY).head() instanceof NodeInfo node
                    ? StoreUris.baseOf(node)
                    : null;
            return base == null || given.containsKey("stylesheet-base-uri")
                    ? options
                    : options.put(Values.string("stylesheet-base-uri"), Values.string(base));
        }

        @Override
        public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
            GroundedValue options = arguments[0].materialize();
            GroundedValue results = super.call(context, new Sequence[] {withBase((MapItem) options.head())})
                    .materialize();
            return Values.entries(options.head()).containsKey("source-location") || Provenance.hasTainted(options)
                    ? Provenance.asData(results)
                    : results;
        }
    }

    /** Saxon would drop {@code error() ! 1}, because by its type the left side has no items. */
    private static final class KeptError extends net.sf.saxon.functions.Error {
        @Override
        public ItemType getResultItemType(Expression[] arguments) {
            return AnyItemType.getInstance();
        }
    }

    /** The base URI of a stored document is only a path. */
    private static final class ResolveAgainstPath extends ResolveURI {
        @Override
        public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
            Item[] given = {arguments[0].head(), arguments.length > 1 ? arguments[1].head() : null};
            if (given[0] != null
                    && given[1] != null
                    && !given[1].getStringValue().isEmpty()
                    && !StoreUris.isAbsolute(given[0].getStringValue())
                    && !StoreUris.isAbsolute(given[1].getStringValue())) {
                return new AnyURIValue(StoreUris.resolve(given[0].getStringValue(), given[1].getStringValue()));
            }
            return super.call(
                    context,
                    Arrays.stream(given)
                            .limit(arguments.length)
                            .map(Values::optional)
                            .toArray(Sequence[]::new));
        }
    }

    /** Takes "yes" and "no" for a boolean parameter, as an annotation does. */
    private static final class SerializeWithWords extends Serialize {
        private static final Set<String> FLAGS = Set.of(
                "allow-duplicate-names",
                "byte-order-mark",
                "escape-uri-attributes",
                "include-content-type",
                "indent",
                "omit-xml-declaration",
                "standalone",
                "undeclare-prefixes");

        @Override
        public StringValue call(XPathContext context, Sequence[] arguments) throws XPathException {
            if (arguments.length < 2) {
                return super.call(context, arguments);
            }
            GroundedValue parameters = arguments[1].materialize();
            for (String name : FLAGS) {
                if (parameters instanceof MapItem map
                        && map.get(Values.string(name)) instanceof StringValue word
                        && Set.of("yes", "no").contains(word.getStringValue())) {
                    parameters = map.put(
                            Values.string(name),
                            Values.bool(word.getStringValue().equals("yes")));
                }
            }
            return super.call(context, new Sequence[] {arguments[0], parameters});
        }
    }
}
