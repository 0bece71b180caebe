package io.github.xqrest.functions.web;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.JavaValues;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.value.AnyURIValue;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/** BaseX's {@code request:} module. */
public final class RequestFunctions {
    private RequestFunctions() {}

    public static Library library(Xml xml) {
        Library library = new Library(Namespaces.REQUEST)
                .pure(
                        "port() as xs:integer",
                        call -> Values.integer(request(call).getServerPort()))
                .pure(
                        "remote-port() as xs:integer",
                        call -> Values.integer(request(call).getRemotePort()))
                .pure(
                        "uri() as xs:anyURI",
                        call -> new AnyURIValue(request(call).getRequestURL().toString()))
                .pure("body() as item()*", call -> Exchange.of(call).body(BodyReader.Shape.ANY, Map.of()))
                .action(
                        "set-attribute($name as xs:string, $value as item()*)",
                        call -> Exchange.of(call).setAttribute(call.string(0), toAttribute(call.value(1))));
        Map.<String, Function<HttpServletRequest, @Nullable String>>of(
                        "method", HttpServletRequest::getMethod,
                        "scheme", HttpServletRequest::getScheme,
                        "hostname", HttpServletRequest::getServerName,
                        "path", HttpServletRequest::getRequestURI,
                        "query", HttpServletRequest::getQueryString,
                        "context-path", HttpServletRequest::getContextPath,
                        "address", HttpServletRequest::getLocalAddr,
                        "remote-hostname", HttpServletRequest::getRemoteHost,
                        "remote-address", HttpServletRequest::getRemoteAddr)
                .forEach((name, read) ->
                        library.pure(name + "() as xs:string?", call -> Values.optional(read.apply(request(call)))));
        defineAccessors(library, "parameter", false, RequestFunctions::parameterNames, RequestFunctions::parameter);
        defineAccessors(library, "header", false, RequestFunctions::headerNames, RequestFunctions::header);
        defineAccessors(
                library, "cookie", false, call -> Exchange.of(call).cookies().keySet(), RequestFunctions::cookie);
        defineAccessors(
                library,
                "attribute",
                true,
                RequestFunctions::attributeNames,
                (call, name) -> JavaValues.fromJava(request(call).getAttribute(name), xml));
        return library;
    }

    /** Defines {@code x($name, $default)}, {@code x-names()} and {@code x-map()}. */
    private static void defineAccessors(
            Library library,
            String kind,
            boolean changes,
            Function<Call, Collection<String>> names,
            BiFunction<Call, String, GroundedValue> value) {
        library.define(
                        kind + "($name as xs:string[, $default as item()*]) as item()*",
                        changes,
                        call -> call.orDefault(value.apply(call, call.string(0)), 1))
                .define(kind + "-names() as xs:string*", changes, call -> Values.strings(names.apply(call)))
                .define(kind + "-map() as map(*)", changes, call -> {
                    Map<String, GroundedValue> entries = new LinkedHashMap<>();
                    names.apply(call).forEach(name -> entries.put(name, value.apply(call, name)));
                    return Values.map(entries);
                });
    }

    private static Collection<String> parameterNames(Call call) {
        Set<String> names =
                new LinkedHashSet<>(Exchange.of(call).parameters().fields().keySet());
        Exchange.of(call).parameters().form().parts().forEach(part -> names.add(requireNonNull(part.name())));
        return names;
    }

    private static GroundedValue parameter(Call call, String name) {
        Map<String, GroundedValue> files =
                Exchange.of(call).parameters().uploadsByFileName(name, upload -> Values.binary(upload.bytes()));
        return files.isEmpty()
                ? Values.strings(Exchange.of(call).parameters().fields().getOrDefault(name, List.of()))
                : Values.map(files);
    }

    private static GroundedValue cookie(Call call, String name) {
        return Values.strings(Exchange.of(call).cookies().getOrDefault(name, List.of()))
                .subsequence(0, 1);
    }

    private static Collection<String> headerNames(Call call) {
        return Collections.list(request(call).getHeaderNames());
    }

    private static GroundedValue header(Call call, String name) {
        List<String> lines = Exchange.of(call).headers(name);
        return lines.isEmpty() ? Values.EMPTY : Values.string(String.join(", ", lines));
    }

    /** Leaves out the attributes of the container and of Spring, which are mostly named after classes. */
    private static Collection<String> attributeNames(Call call) {
        return Collections.list(request(call).getAttributeNames()).stream()
                .filter(name -> !name.matches("(org|jakarta|io)\\..*|.*\\.(FILTERED|APPLIED)|_csrf|__spring.*"))
                .toList();
    }

    /** A single string is stored as a Java String, so that Java code can read the attribute. */
    private static @Nullable Object toAttribute(GroundedValue value) {
        if (value.getLength() == 1 && value.head() instanceof StringValue text) {
            return text.getStringValue();
        }
        return value.head() == null ? null : Values.sequence(Values.items(value));
    }

    public static HttpServletRequest request(Call call) {
        return Exchange.of(call).request();
    }
}
