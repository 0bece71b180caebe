package io.github.xqrest.xquerrail;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.exchange.RoutePath;
import io.github.xqrest.functions.web.WebFunctions;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

/** XQuerrail's {@code request:} library. */
final class RequestLibrary {
    private RequestLibrary() {}

    static Library library(Types types) {
        Library library = new Library("http://xquerrail.com/request")
                .effect("request() as map:map", call -> request(call).map())
                .action("initialize($request as item()?)", call -> request(call).adopt(call.optionalItem(0)))
                .read("param($name as xs:string[, $default as item()*]) as item()*", call -> parameter(call, 1))
                .read(
                        "param-as($name as xs:string, $type as xs:string, $default as item()*) as item()*",
                        call -> typedParameter(call, types))
                .read(
                        "params() as map:map",
                        call -> new MutableMap(request(call).parameters()))
                .read(
                        "param-names() as xs:string*",
                        call -> Values.strings(request(call).parameters().keySet()))
                .pure(
                        "param-filename($name as xs:string) as xs:string*",
                        call -> Values.strings(Exchange.of(call).parameters().fileNames(call.string(0))))
                .pure(
                        "param-content-type($name as xs:string) as xs:string*",
                        call -> Values.strings(Exchange.of(call).parameters().uploads(call.string(0)).stream()
                                .map(upload -> Objects.toString(upload.type(), ""))
                                .toList()))
                .action(
                        "add-param($name as xs:string, $value as item()*)",
                        call -> request(call).setParameter(call.string(0), call.value(1)))
                .action(
                        "remove-param($name as xs:string)",
                        call -> request(call).setParameter(call.string(0), Values.EMPTY))
                .pure(
                        "get-header($name as xs:string[, $default as item()*]) as item()*",
                        call -> call.orDefault(Values.strings(Exchange.of(call).headers(call.string(0))), 1))
                .effect(
                        "get-headers() as map:map",
                        call -> MutableMap.ofStrings(
                                Collections.list(Exchange.of(call).request().getHeaderNames()).stream()
                                        .collect(Collectors.toMap(
                                                name -> name.toLowerCase(Locale.ROOT),
                                                Exchange.of(call)::headers,
                                                (first, same) -> first))))
                .effect("body() as item()*", RequestLibrary::body)
                .pure("cookie($name as xs:string) as xs:string?", RequestLibrary::cookie)
                .pure("partial() as xs:boolean", call -> Values.bool(RequestMap.isPartial(Exchange.of(call))))
                .action("set-redirect($url as xs:string[, $code as item()?, $message as item()?])", call -> {
                    Exchange.of(call).reply().redirect(302, call.string(0));
                    request(call).map().put("request:redirect-code", call.value(1));
                })
                .effect(
                        "redirect() as xs:string?",
                        call -> Values.optional(Exchange.of(call).reply().header(HttpHeaders.LOCATION)));
        return withFixedValues(library);
    }

    /** Adds the functions without arguments whose value cannot change during a request. */
    private static Library withFixedValues(Library library) {
        Map.<String, Function<Context, String>>of(
                        "application", Context::application,
                        "controller", Context::controller,
                        "action", Context::action,
                        "format", Context::format,
                        "route", Context::route)
                .forEach((name, part) -> library.pure(
                        name + "() as xs:string", call -> Values.string(part.apply(ConfigLibrary.context(call)))));
        Map.<String, Function<Exchange, @Nullable String>>of(
                        "method", exchange -> exchange.request().getMethod(),
                        "protocol", exchange -> exchange.request().getScheme(),
                        "user-name", exchange -> exchange.caller().name(),
                        "origin", Exchange::url,
                        "url", Exchange::rewrittenUrl,
                        "path", exchange -> exchange.path().raw(),
                        "content-type", RequestLibrary::contentType)
                .forEach((name, read) -> library.pure(
                        name + "() as xs:string?", call -> Values.optional(read.apply(Exchange.of(call)))));
        Map.of(
                        "cookies", HttpHeaders.COOKIE,
                        "user-agent", HttpHeaders.USER_AGENT,
                        "referer", HttpHeaders.REFERER,
                        "locale", HttpHeaders.ACCEPT_LANGUAGE,
                        "authorization", HttpHeaders.AUTHORIZATION,
                        "content-length", HttpHeaders.CONTENT_LENGTH,
                        "encoding", HttpHeaders.ACCEPT_ENCODING,
                        "connection", HttpHeaders.CONNECTION)
                .forEach((name, header) -> library.pure(
                        name + "() as xs:string?",
                        call -> Values.optional(Exchange.of(call).request().getHeader(header))));
        return library;
    }

    private static RequestMap request(Call call) {
        return RequestMap.of(Exchange.of(call));
    }

    private static GroundedValue parameter(Call call, int defaultAt) {
        GroundedValue value = request(call).parameters().getOrDefault(call.string(0), Values.EMPTY);
        boolean blank = value instanceof StringValue text && text.isEmpty() && call.arity() > defaultAt;
        return call.orDefault(blank ? Values.EMPTY : value, defaultAt);
    }

    private static GroundedValue typedParameter(Call call, Types types) {
        ItemType type = types.parse(call.string(1)).getPrimaryType();
        return Values.sequence(Values.texts(parameter(call, 2)).stream()
                .map(text -> {
                    AtomicValue value = Types.cast(text, type);
                    if (value == null) {
                        throw WebFunctions.error(
                                400, "The parameter '" + call.string(0) + "' must be of type " + call.string(1) + ".");
                    }
                    return value;
                })
                .toList());
    }

    private static @Nullable String contentType(Exchange exchange) {
        MediaRange type = MediaRange.parse(requireNonNullElse(exchange.request().getContentType(), ""));
        return type == null ? null : type.essence();
    }

    private static GroundedValue body(Call call) {
        Exchange exchange = Exchange.of(call);
        MediaType type = exchange.requestBody().type();
        boolean json = type != null && Format.of(type) == Format.JSON;
        GroundedValue body = exchange.body(json ? BodyReader.Shape.MAP : BodyReader.Shape.ANY, Map.of());
        return json && body.head() == null ? new MutableMap() : MutableMap.thaw(body);
    }

    static GroundedValue cookie(Call call) {
        return Values.optional(Exchange.of(call).cookies().getOrDefault(call.string(0), List.of()).stream()
                .findFirst()
                .map(RoutePath::decode)
                .orElse(null));
    }
}
