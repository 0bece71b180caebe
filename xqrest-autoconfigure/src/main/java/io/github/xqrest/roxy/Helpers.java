package io.github.xqrest.roxy;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.functions.web.WebFunctions;
import net.sf.saxon.om.GroundedValue;

/** Roxy's {@code ch:}, {@code vh:} and {@code rh:} libraries. */
final class Helpers {
    private static final String ROXY = "http://marklogic.com/roxy/";

    private Helpers() {}

    static Library controller() {
        return values(ROXY + "controller-helper")
                .action(
                        "use-view($name as xs:string?[, $formats as xs:string*])",
                        call -> model(call).useView(call.optionalString(0), call.strings(1)))
                .action(
                        "use-layout($name as xs:string?[, $formats as xs:string*])",
                        call -> model(call).useLayout(call.optionalString(0), call.strings(1)))
                .action(
                        "set-format($format as xs:string[, $formats as xs:string*])",
                        call -> model(call).renderAs(call.string(0), call.strings(1)))
                .procedure(
                        "http-error($status as xs:integer, $message as xs:string[, $body as item()*])",
                        Library.Kind.REFUSAL,
                        call -> {
                            throw WebFunctions.error(
                                    call.integer(0, 0), Values.joined(call.isEmpty(2) ? call.value(1) : call.value(2)));
                        });
    }

    static Library view() {
        return values(ROXY + "view-helper")
                .effect("required($key as xs:string) as item()*", call -> {
                    GroundedValue value = model(call).values().get(call.string(0));
                    if (value.head() == null) {
                        throw Router.error("MISSING-PARAM", "The view needs a value for " + call.string(0) + ".");
                    }
                    return value;
                })
                .effect(
                        "render($view as xs:string, $format as xs:string[, $values as item()?]) as item()*",
                        call -> render(call, "", "MISSING-VIEW"));
    }

    static Library routing() {
        return new Library(ROXY + "routing-helper")
                .effect(
                        "render-view($view as xs:string, $format as xs:string, $values as item()) as item()*",
                        call -> render(call, "", "MISSING-VIEW"))
                .effect(
                        "render-layout($layout as xs:string, $format as xs:string, $values as item()) as item()*",
                        call -> render(call, "layouts/", "MISSING-LAYOUT"))
                .action("set-content-type($format as xs:string)", call -> {
                    Reply reply = Exchange.of(call).reply();
                    String format = call.string(0);
                    reply.contentType(
                            format.contains("/")
                                    ? format
                                    : router(call).mediaType(format).toString());
                });
    }

    /** Returns the library that implements {@code $ch:map} and {@code $vh:map}. */
    static Library internal() {
        return new Library(Namespaces.INTERNAL + ":roxy")
                .read("values() as map:map", call -> model(call).values());
    }

    private static GroundedValue render(Call call, String folder, String codeIfMissing) {
        MutableMap values = call.isEmpty(2)
                ? model(call).values()
                : call.item(2) instanceof MutableMap own ? own : new MutableMap(call.entries(2));
        return model(call)
                .with(values, () -> router(call).render(folder + call.string(0), call.string(1), codeIfMissing));
    }

    private static Router router(Call call) {
        return requireNonNull(
                Codebase.of(call).attached(Router.class), "This function needs Roxy's configuration module.");
    }

    private static Library values(String namespace) {
        return new Library(namespace)
                .effect(
                        "get($key as xs:string) as item()*",
                        call -> model(call).values().get(call.string(0)))
                .action(
                        "add-value($key as xs:string[, $value as item()*])",
                        call -> model(call).values().append(call.string(0), valueOrParameter(call)))
                .action(
                        "set-value($key as xs:string[, $value as item()*])",
                        call -> model(call).values().put(call.string(0), valueOrParameter(call)));
    }

    private static GroundedValue valueOrParameter(Call call) {
        return call.arity() > 1 ? call.value(1) : RequestHelper.sent(call, call.string(0));
    }

    private static Model model(Call call) {
        return Model.of(Exchange.of(call));
    }
}
