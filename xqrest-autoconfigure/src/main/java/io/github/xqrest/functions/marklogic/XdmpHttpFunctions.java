package io.github.xqrest.functions.marklogic;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.BodyPart;
import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.exchange.User;
import io.github.xqrest.functions.web.RequestFunctions;
import io.github.xqrest.functions.web.SessionFunctions;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

/** MarkLogic's functions for the request, the response, the user and the session. */
record XdmpHttpFunctions(Xml xml) {
    Library library() {
        SessionFunctions session = new SessionFunctions(xml);
        Library library = new Library(Namespaces.XDMP)
                .returningOnlyData()
                .pure(
                        "get-request-field($name as xs:string[, $default as item()*]) as item()*",
                        call -> call.orDefault(Exchange.of(call).parameters().field(call.string(0)), 1))
                .adopting(
                        RequestFunctions.library(xml),
                        Map.of(
                                "get-request-field-names", "parameter-names",
                                "get-request-header-names", "header-names",
                                "get-request-port", "port",
                                "get-request-method", "method",
                                "get-request-protocol", "scheme",
                                "get-request-client-address", "remote-address"))
                .pure(
                        "get-request-field-filename($name as xs:string) as xs:string*",
                        call -> ofUploads(call, BodyPart::fileName))
                .pure(
                        "get-request-field-content-type($name as xs:string) as xs:string*",
                        call -> ofUploads(call, part -> part.headers().getFirst(HttpHeaders.CONTENT_TYPE)))
                .pure(
                        "get-request-header($name as xs:string[, $default as item()*]) as item()*",
                        call -> call.orDefault(Values.strings(Exchange.of(call).headers(call.string(0))), 1))
                .pure("get-request-body([$format as xs:string?]) as item()*", XdmpHttpFunctions::body)
                .pure(
                        "get-current-user() as xs:string?",
                        call -> Values.string(requireNonNullElse(User.of(call).name(), "nobody")))
                // A role is known by its name alone, which so stands for its id too.
                .pure("role($name as xs:string) as xs:string", call -> call.value(0))
                .pure("role-name($role as xs:string) as xs:string", call -> call.value(0))
                .pure(
                        "get-current-roles() as xs:string*",
                        call -> Values.strings(User.of(call).roles()))
                .pure(
                        "has-privilege($privileges as xs:string*, $kind as xs:string) as xs:boolean",
                        call -> Values.bool(User.of(call).hasAnyRole(call.strings(0))))
                // Function mapping does not apply to the privileges, so an empty sequence is refused too.
                .procedure(
                        "security-assert($privileges as xs:string*, $kind as xs:string?)",
                        Library.Kind.REFUSAL,
                        call -> User.of(call).requireAnyRole(call.strings(0)))
                .action(
                        "set-response-code($code as xs:integer, $message as xs:string?)",
                        call -> reply(call).status(call.integer(0, 0), call.optionalString(1)))
                .effect(
                        "get-response-code() as item()*",
                        call -> Values.concat(
                                Values.integer(reply(call).status()),
                                Values.string(HttpError.phraseOf(reply(call).status()))))
                .action(
                        "set-response-content-type($type as xs:string)",
                        call -> reply(call).contentType(call.string(0)))
                .action(
                        "set-response-encoding($encoding as xs:string)",
                        call -> reply(call)
                                .overrideSerialization(Serialization.of(Map.of("encoding", call.string(0)), xml)))
                .action(
                        "add-response-header($name as xs:string, $value as xs:string)",
                        call -> reply(call).addHeader(call.string(0), call.string(1)))
                .action("redirect-response($url as xs:string)", call -> {
                    int status = reply(call).status();
                    reply(call).redirect(status / 100 == 3 ? status : 302, call.string(0));
                })
                .adopting(session.library(), Map.of("get-session-field", "get"))
                .irreversible("set-session-field($name as xs:string, $value as item()*) as item()*", call -> {
                    session.set(call);
                    return call.value(1);
                });
        Map.<String, Function<Exchange, @Nullable String>>of(
                        "get-request-url", Exchange::rewrittenUrl,
                        "get-request-path", exchange -> exchange.rewrittenUrl().split("\\?")[0],
                        "get-original-url", Exchange::url,
                        "get-request-username", exchange -> exchange.caller().name(),
                        "get-transaction-mode",
                                exchange -> !exchange.work().isReadOnly()
                                                && exchange.work().expects(Library.Kind.UPDATE)
                                        ? "update-auto-commit"
                                        : "query-single-statement")
                .forEach((name, read) -> library.pure(
                        name + "() as xs:string?", call -> Values.optional(read.apply(Exchange.of(call)))));
        return library;
    }

    private static Reply reply(Call call) {
        return Exchange.of(call).reply();
    }

    private static GroundedValue ofUploads(Call call, Function<BodyPart, @Nullable String> detail) {
        return Values.strings(Exchange.of(call).parameters().uploads(call.string(0)).stream()
                .map(detail)
                .filter(Objects::nonNull)
                .toList());
    }

    /** Returns the empty sequence for a form, which has been parsed into fields, unless text or binary is asked for. */
    private static GroundedValue body(Call call) {
        MediaType type = Exchange.of(call).requestBody().type();
        if (MediaType.APPLICATION_FORM_URLENCODED.equalsTypeAndSubtype(type)
                && call.string(0).matches("|xml|json")) {
            return Values.EMPTY;
        }
        BodyReader.Shape shape = switch (call.string(0)) {
            case "" -> BodyReader.Shape.ANY;
            case "xml" -> BodyReader.Shape.NODE;
            case "json" -> BodyReader.Shape.MAP;
            case "text" -> BodyReader.Shape.TEXT;
            case "binary" -> BodyReader.Shape.BYTES;
            default ->
                throw QueryException.of(
                        "xqrest:option",
                        "The format of a body is xml, json, text or binary, not " + call.string(0) + ".");
        };
        return Exchange.of(call).body(shape, Map.of());
    }
}
