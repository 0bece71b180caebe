package io.github.xqrest.xquerrail;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.views.Page;
import java.util.List;
import java.util.Locale;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** XQuerrail's {@code response:} library. Status, headers and body go straight to the reply; the rest is for the views. */
final class ResponseLibrary {

    private ResponseLibrary() {}

    static Library library(Xml xml) {
        Library library = ResponseCookies.addTo(new Library("http://xquerrail.com/response"))
                .effect("flush() as map:map", call -> page(call).map())
                .effect("response() as map:map", call -> page(call).map())
                .action(
                        "initialize($response as item()?[, $request as item()?])",
                        call -> adopt(call.optionalItem(0), page(call)))
                .action("set-body($body as item()*)", call -> reply(call).body(call.value(0)))
                .effect("body() as item()*", call -> reply(call).body())
                .action(
                        "set-content-type($type as xs:string)",
                        call -> reply(call).contentType(call.string(0)))
                .effect(
                        "content-type() as xs:string?",
                        call -> Values.optional(reply(call).header(HttpHeaders.CONTENT_TYPE)))
                .action("add-data($name as xs:string, $value as item()*)", call -> add(call, "data", true))
                .effect(
                        "get-data($name as xs:string) as item()*",
                        call -> page(call).get("data", call.string(0)))
                .effect(
                        "has-slot($name as xs:string) as xs:boolean",
                        call -> Values.bool(
                                page(call).get("slot", call.string(0)).head() != null))
                .effect("has-flash([$name as xs:string]) as xs:boolean", ResponseLibrary::hasFlash)
                .effect(
                        "has-error() as xs:boolean",
                        call -> Values.bool(reply(call).status() >= 400))
                .effect(
                        "redirect([$target as xs:string, $action as xs:string, $format as xs:string?]) as xs:string?",
                        ResponseLibrary::redirect)
                .read(
                        "response-header($name as xs:string) as xs:string?",
                        call -> Values.optional(reply(call).header(call.string(0))))
                .effect("is-download([$download as xs:boolean]) as xs:boolean?", ResponseLibrary::download);
        for (String setting : List.of(
                "view",
                "template",
                "title",
                "format",
                "partial",
                "application",
                "controller",
                "action",
                "context",
                "user",
                "model")) {
            library.action(
                            "set-" + setting + "($value as item()*)",
                            call -> page(call).set(setting, call.value(0)))
                    .effect(setting + "() as item()*", call -> page(call).get(setting));
        }
        for (String group : List.of("data", "slot", "flash")) {
            library.action(
                            "set-" + group + "($name as xs:string, $value as item()*)",
                            call -> page(call).set(group, call.string(0), call.value(1)))
                    .effect(
                            group + "($name as xs:string) as item()*",
                            call -> page(call).get(group, call.string(0)));
        }
        for (String group : List.of("meta", "httpmeta")) {
            library.action(
                            "add-" + group + "($name as xs:string, $content as xs:string*[, $append as xs:boolean?])",
                            call -> add(call, group, call.isTrue(2)))
                    .effect(group + "s() as element()*", call -> page(call).metas(group, xml));
        }
        List.of("set-response-code", "set-code", "set-error")
                .forEach(name -> library.action(name + "($code as xs:integer[, $message as xs:string?])", call -> {
                    reply(call).status(call.integer(0, 0), call.optionalString(1));
                    page(call).set("message", call.value(1));
                }));
        List.of("response-code", "code")
                .forEach(name -> library.effect(
                        name + "() as item()*",
                        call -> reply(call).hasStatus()
                                ? Values.concat(
                                        Values.integer(reply(call).status()),
                                        page(call).get("message"))
                                : Values.EMPTY));
        List.of("add-header", "add-response-header")
                .forEach(name -> library.action(name + "($name as xs:string, $values as xs:anyAtomicType*)", call -> {
                    String value = String.join("; ", call.strings(1));
                    reply(call).setHeader(call.string(0), value);
                    page(call).set("header", call.string(0).toLowerCase(Locale.ROOT), Values.string(value));
                }));
        return library;
    }

    static void adopt(@Nullable Item response, Page page) {
        if (response instanceof MutableMap map) {
            page.use(map);
        }
    }

    private static Page page(Call call) {
        return Page.of(Exchange.of(call));
    }

    private static Reply reply(Call call) {
        return Exchange.of(call).reply();
    }

    private static void add(Call call, String group, boolean append) {
        GroundedValue earlier = append ? page(call).get(group, call.string(0)) : Values.EMPTY;
        page(call).set(group, call.string(0), Values.concat(earlier, call.value(1)));
    }

    private static GroundedValue hasFlash(Call call) {
        Page page = page(call);
        return Values.bool(
                call.arity() == 0
                        ? !page.all("flash").isEmpty()
                        : page.get("flash", call.string(0)).head() != null);
    }

    private static GroundedValue redirect(Call call) {
        if (call.arity() == 0) {
            return Values.optional(reply(call).header(HttpHeaders.LOCATION));
        }
        String format = call.string(2, requireNonNullElse(page(call).text("format"), "html"));
        String target = call.arity() == 1 ? call.string(0) : "/" + call.string(0) + "/" + call.string(1) + "." + format;
        reply(call).redirect(302, target);
        return Values.EMPTY;
    }

    private static GroundedValue download(Call call) {
        if (call.arity() == 0) {
            return Values.bool(Values.isTrue(page(call).get("download")));
        }
        page(call).set("download", call.value(0));
        return Values.EMPTY;
    }
}
