package io.github.xqrest.functions.exist;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.XInclude;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.common.XsltArguments;
import java.util.HashMap;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;

/** eXist's {@code transform:} module. */
record TransformFunctions(LibraryContext context) {
    Library library() {
        return new Library(Namespaces.exist("transform"))
                .effect(
                        "transform($input as node()*, $stylesheet as item(), $parameters as node()?[, $attributes as node()?, $serialization as xs:string?]) as node()*",
                        this::transform);
    }

    /** As in eXist, returns the children of the output document. */
    private GroundedValue transform(Call call) {
        if (!Nodes.elements(Nodes.element(call.optionalItem(3))).isEmpty()) {
            throw QueryException.of("xqrest:option", "transform:transform takes no attributes for the processor.");
        }
        Map<String, GroundedValue> parameters = new HashMap<>();
        for (NodeInfo parameter : Nodes.elements(Nodes.element(call.optionalItem(2)), "param")) {
            String name = Nodes.attribute(parameter, "name");
            String value = Nodes.attribute(parameter, "value");
            if (name == null || value == null) {
                throw DatabaseTree.failure("A param of transform:transform needs a name and a value.");
            }
            if (name.equals("exist:stop-on-warn") && value.equals("yes")) {
                throw QueryException.of(
                        "xqrest:option",
                        "transform:transform does not support exist:stop-on-warn. It stops at errors only.");
            }
            if (!name.startsWith("exist:stop-on-")) {
                parameters.put(name, Values.untyped(value));
            }
        }
        NodeInfo input = call.value(0).getLength() == 1
                ? context.xslt().input(call, 0)
                : context.xml().tree().copy(call.value(0)).document();
        if (Provenance.hasTainted(call.value(0))) {
            Provenance.markTainted(input);
        }
        if (ExistOptions.expandsXIncludes("transform:transform", ExistOptions.withoutOutput(call.string(4)))
                && XInclude.isWithin(input)) {
            input = XInclude.expand(input, call.baseUri(), context.resources(), context.xml());
        }
        return Values.sequence(Nodes.children(XsltArguments.stylesheet(call, 1).transform(input, parameters)));
    }
}
