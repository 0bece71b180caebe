package io.github.xqrest.functions.exist;

import static io.github.xqrest.functions.web.RequestFunctions.request;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.BodyPart;
import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.web.RequestFunctions;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.AnyURIValue;
import net.sf.saxon.value.DoubleValue;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;

/** eXist's {@code request:} module. */
record ExistRequestFunctions(Xml xml) {
    Library library() {
        return new Library(Namespaces.exist("request"))
                .adopting(
                        RequestFunctions.library(xml),
                        Map.ofEntries(
                                Map.entry("get-method", "method"),
                                Map.entry("get-scheme", "scheme"),
                                Map.entry("get-server-name", "hostname"),
                                Map.entry("get-hostname", "hostname"),
                                Map.entry("get-server-port", "port"),
                                Map.entry("get-query-string", "query"),
                                Map.entry("get-context-path", "context-path"),
                                Map.entry("get-remote-addr", "remote-address"),
                                Map.entry("get-remote-host", "remote-hostname"),
                                Map.entry("get-remote-port", "remote-port"),
                                Map.entry("get-parameter-names", "parameter-names"),
                                Map.entry("get-header", "header"),
                                Map.entry("get-header-names", "header-names"),
                                Map.entry("get-cookie-value", "cookie"),
                                Map.entry("get-cookie-names", "cookie-names"),
                                Map.entry("get-attribute", "attribute"),
                                Map.entry("set-attribute", "set-attribute"),
                                Map.entry("attribute-names", "attribute-names")))
                .pure("exists() as xs:boolean", call -> Values.bool(Exchange.ofIfAny(call) != null))
                .pure("get-uri() as xs:anyURI", ExistRequestFunctions::uri)
                .pure("get-effective-uri() as xs:anyURI", ExistRequestFunctions::uri)
                .pure(
                        "get-url() as xs:string",
                        call -> Values.string(request(call).getRequestURL().toString()))
                .pure("get-servlet-path() as xs:string", call -> {
                    String prefix = Exchange.of(call).prefix();
                    return Values.string(
                            prefix.substring(request(call).getContextPath().length()));
                })
                .pure(
                        "get-path-info() as xs:string",
                        call -> Values.string(Exchange.of(call).path().decoded()))
                .pure(
                        "get-parameter($name as xs:string, $default as item()*[, $fail-on-error as xs:boolean?]) as item()*",
                        call -> call.orDefault(
                                Values.strings(Exchange.of(call)
                                        .parameters()
                                        .fields()
                                        .getOrDefault(call.string(0), List.of())),
                                1))
                .pure("get-data() as item()?", ExistRequestFunctions::data)
                .pure(
                        "is-multipart-content() as xs:boolean",
                        call -> Values.bool(
                                StringUtils.startsWithIgnoreCase(request(call).getContentType(), "multipart/")))
                .pure(
                        "get-uploaded-file-name($name as xs:string) as xs:string*",
                        call -> uploads(call, part -> Values.string(requireNonNullElse(part.fileName(), ""))))
                .pure(
                        "get-uploaded-file-data($name as xs:string) as xs:base64Binary*",
                        call -> uploads(call, part -> Values.binary(part.bytes())))
                .pure(
                        "get-uploaded-file-size($name as xs:string) as xs:double*",
                        call -> uploads(call, part -> new DoubleValue(part.bytes().length)));
    }

    /** Returns an XML body as a document. As in eXist, any other type of body is returned as bytes, even JSON. */
    private static GroundedValue data(Call call) {
        Exchange exchange = Exchange.of(call);
        GroundedValue bytes = exchange.body(BodyReader.Shape.BYTES, Map.of());
        if (Binaries.orText(bytes.head()).length == 0) {
            return Values.EMPTY;
        }
        String type = exchange.request().getContentType();
        return type == null || Format.of(MediaType.parseMediaType(type)) == Format.XML
                ? exchange.body(BodyReader.Shape.ANY, Map.of())
                : bytes;
    }

    private static GroundedValue uploads(Call call, Function<BodyPart, Item> detail) {
        return Values.sequence(Values.each(Exchange.of(call).parameters().uploads(call.string(0)), detail));
    }

    private static GroundedValue uri(Call call) {
        return new AnyURIValue(request(call).getRequestURI());
    }
}
