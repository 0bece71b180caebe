package io.github.xqrest.functions.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.content.Format;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.UrlParameters;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.StructuredQName;
import org.springframework.web.util.UriUtils;

/** BaseX's {@code web:} module. */
public final class WebFunctions {
    private WebFunctions() {}

    public static Library library(Xml xml) {
        return new Library(Namespaces.basex("web"))
                .returningOnlyData()
                .pure(
                        "content-type($path as xs:string) as xs:string",
                        call -> Values.string(contentType(call.string(0))))
                .pure(
                        "create-url($href as xs:string[, $parameters as item()?, $anchor as xs:string?]) as xs:string",
                        call -> Values.string(url(call)))
                .pure(
                        "encode-url($text as xs:string) as xs:string",
                        call -> Values.string(URLEncoder.encode(call.string(0), UTF_8)))
                .pure("decode-url($text as xs:string) as xs:string", call -> Values.string(decode(call.string(0))))
                .pure(
                        "forward($path as xs:string[, $parameters as item()?]) as element(rest:forward)",
                        call -> xml.tree()
                                .leaf(Namespaces.REST, "rest:forward", url(call))
                                .element())
                .pure(
                        "redirect($url as xs:string[, $parameters as item()?, $anchor as xs:string?, $status as xs:integer?]) as element(rest:response)",
                        call -> response(
                                        xml,
                                        Map.of("status", String.valueOf(call.integer(3, 302))),
                                        Map.of("location", Values.string(url(call))))
                                .end()
                                .element())
                .pure(
                        "response-header([$output as item()?, $headers as item()?, $attributes as item()?]) as element(rest:response)",
                        call -> responseHeader(call, xml))
                // This is an effect, so that a check in an unused variable still ends the request.
                .define("error($status as xs:integer, $message as item()*) as item()*", Library.Kind.REFUSAL, call -> {
                    throw error(call.integer(0, 0), Values.joined(call.value(1)));
                });
    }

    /** Returns the error that ends a request with this status and message. */
    public static QueryException error(int status, String message) {
        if (status < 200 || status > 599) {
            return QueryException.of("web:status", "The status must lie between 200 and 599, not " + status + ".");
        }
        return new QueryException(
                new StructuredQName("rest", Namespaces.REST, "error"), message, Values.integer(status));
    }

    public static String contentType(String path) {
        return Format.typeOfFile(path).toString();
    }

    private static String url(Call call) {
        Map<String, List<String>> parameters = new LinkedHashMap<>();
        call.entries(1).forEach((name, values) -> parameters.put(name, Values.texts(values)));
        String anchor = call.string(2);
        return UrlParameters.append(call.string(0), UrlParameters.format(parameters))
                + (anchor.isEmpty() ? "" : "#" + UriUtils.encodeFragment(anchor, UTF_8));
    }

    public static String decode(String text) {
        try {
            return Encodings.legal(URLDecoder.decode(text, UTF_8));
        } catch (IllegalArgumentException | QueryException invalid) {
            throw QueryException.of("web:invalid", "This cannot be decoded as part of a URL: " + text);
        }
    }

    private static TreeBuilder response(Xml xml, Map<String, String> attributes, Map<String, GroundedValue> headers) {
        TreeBuilder tree = xml.tree().start(Namespaces.REST, "rest:response").start(Namespaces.HTTP, "http:response");
        attributes.forEach((name, value) -> tree.attribute(checked(name), value));
        headers.forEach((name, values) -> Values.texts(values).stream()
                .filter(value -> !value.isEmpty())
                .forEach(value -> tree.start(Namespaces.HTTP, "http:header")
                        .attribute("name", name)
                        .attribute("value", value)
                        .end()));
        return tree.end();
    }

    private static GroundedValue responseHeader(Call call, Xml xml) {
        TreeBuilder tree = response(xml, call.options(2), call.entries(1))
                .start(Namespaces.OUTPUT, "output:serialization-parameters");
        call.entries(0).forEach((name, value) -> {
            String text = name.endsWith("maps")
                    ? Serialization.textOf(value).replace(" , ", ",")
                    : Serialization.textOf(value);
            // Only item-separator can be empty. For other parameters, BaseX takes the empty string to mean the default.
            if (!text.isEmpty() || name.equals("item-separator")) {
                tree.start(Namespaces.OUTPUT, "output:" + checked(name))
                        .attribute("value", text)
                        .end();
            }
        });
        return tree.end().end().element();
    }

    private static String checked(String name) {
        if (!NameChecker.isValidNCName(name)) {
            throw QueryException.of("web:invalid", "This is not the name of a parameter or attribute: " + name);
        }
        return name;
    }
}
