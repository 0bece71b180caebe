package io.github.xqrest.functions.basex;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Stylesheets;
import io.github.xqrest.functions.common.XsltArguments;

/** BaseX's {@code xslt:} module. */
record XsltFunctions(XsltArguments arguments) {
    Library library() {
        return new Library(Namespaces.basex("xslt"))
                .pure("processor() as xs:string", call -> Values.string("Saxon HE"))
                .pure("version() as xs:string", call -> Values.string("3.0"))
                .effect(
                        "transform($input as item(), $stylesheet as item()[, $parameters as item()?, $options as item()?]) as document-node()",
                        call -> arguments.xml().has(Profile.Switch.BASEX_PARSING)
                                ? chosen(call).transformAndParse(arguments.input(call, 0), call.entries(2))
                                : chosen(call).transform(arguments.input(call, 0), call.entries(2)))
                .effect(
                        "transform-text($input as item(), $stylesheet as item()[, $parameters as item()?, $options as item()?]) as xs:string",
                        call -> Values.string(chosen(call).transformToText(arguments.input(call, 0), call.entries(2))));
    }

    /** Stylesheets are always cached and never stale, so the option {@code cache} is accepted and ignored. */
    private static Stylesheets.Stylesheet chosen(Call call) {
        new FunctionOptions("xslt:transform", call.entries(3), "cache").flag("cache");
        return XsltArguments.stylesheet(call, 1);
    }
}
