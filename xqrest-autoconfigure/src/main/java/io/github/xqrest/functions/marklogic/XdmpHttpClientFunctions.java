package io.github.xqrest.functions.marklogic;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.functions.http.Credentials;
import io.github.xqrest.functions.http.HttpSender;
import io.github.xqrest.functions.http.OutgoingRequest;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.MediaType;

/** {@code xdmp:http-get} and the functions for the other HTTP methods. As in MarkLogic, they follow no redirects. */
record XdmpHttpClientFunctions(HttpSender sender, XdmpContent content) {
    private static final String NAMESPACE = "xdmp:http";

    Library library() {
        Library library = new Library(Namespaces.XDMP).returningOnlyData();
        for (String method : List.of("get", "head", "delete", "options", "post", "put", "patch")) {
            library.irreversible(
                    "http-" + method + "($uri as xs:string[, $options as item()?"
                            + (method.startsWith("p") ? ", $data as item()?" : "") + "]) as item()+",
                    call -> send(method, call));
        }
        return library;
    }

    private GroundedValue send(String method, Call call) {
        FunctionOptions options = XdmpOptions.of(
                "xdmp:http-" + method,
                call.optionalItem(1),
                "headers",
                "authentication",
                "data",
                "timeout",
                "format",
                "encoding",
                "repair",
                "verify-cert");
        if (options.text("verify-cert") != null && !options.flag("verify-cert")) {
            throw options.refusal("verify-cert", "Trust the certificate in an SSL bundle of the HTTP client.");
        }
        HttpHeaders headers = new HttpHeaders();
        XdmpOptions.entries(options.item("headers"))
                .forEach((name, values) ->
                        Values.texts(values).forEach(value -> OutgoingRequest.addHeader(name, value.strip(), headers)));
        Item data = call.optionalItem(2);
        String text = options.text("data");
        if (data != null && text != null) {
            throw options.refusal("data", "The third argument is the data already.");
        }
        if (data != null && !headers.containsHeader(HttpHeaders.CONTENT_TYPE)) {
            headers.set(HttpHeaders.CONTENT_TYPE, typeOf(ValueDocument.content(data)));
        }
        Duration timeout = OutgoingRequest.timeoutOf(options);
        HttpSender.Response received = sender.send(new OutgoingRequest(
                HttpMethod.valueOf(method.toUpperCase(Locale.ROOT)),
                OutgoingRequest.uri(call.string(0)),
                headers,
                data != null ? content.bytes(data) : text == null ? null : text.getBytes(UTF_8),
                credentials(options),
                false,
                false,
                timeout));
        return Values.concat(
                describe(received),
                received.body().length == 0
                        ? Values.EMPTY
                        : content.document(received.body(), received.type(), options));
    }

    private static String typeOf(Item data) {
        if (Values.bytes(data) != null) {
            return MediaType.APPLICATION_OCTET_STREAM_VALUE;
        }
        return Nodes.element(data) != null
                ? MediaType.APPLICATION_XML_VALUE
                : data instanceof FunctionItem || Values.isMap(data)
                        ? MediaType.APPLICATION_JSON_VALUE
                        : "text/plain;charset=UTF-8";
    }

    private static @Nullable Credentials credentials(FunctionOptions options) {
        Item given = options.item("authentication");
        if (given == null) {
            return null;
        }
        FunctionOptions credentials =
                XdmpOptions.of("The authentication of xdmp:http", given, "method", "username", "password");
        String method = Objects.toString(credentials.text("method"), "");
        if (!Set.of("", "basic", "digest").contains(method)) {
            throw credentials.refusal("method", "It is basic or digest.");
        }
        Credentials.Scheme scheme = method.isEmpty()
                ? Credentials.Scheme.DIGEST_OR_BASIC
                : method.equals("basic") ? Credentials.Scheme.PREEMPTIVE_BASIC : Credentials.Scheme.DIGEST;
        return new Credentials(
                Objects.toString(credentials.text("username"), ""),
                Objects.toString(credentials.text("password"), ""),
                scheme);
    }

    private NodeInfo describe(HttpSender.Response received) {
        String message = received.message().isEmpty() ? HttpError.phraseOf(received.status()) : received.message();
        TreeBuilder response = content.xml()
                .tree()
                .start(NAMESPACE, "response")
                .leaf(NAMESPACE, "code", String.valueOf(received.status()))
                .leaf(NAMESPACE, "message", message)
                .start(NAMESPACE, "headers");
        received.headers()
                .forEach((name, values) -> values.stream()
                        .filter(value -> NameChecker.isValidNCName(name))
                        .forEach(value ->
                                response.leaf(NAMESPACE, name.toLowerCase(Locale.ROOT), Encodings.legal(value))));
        return response.end().end().element();
    }
}
