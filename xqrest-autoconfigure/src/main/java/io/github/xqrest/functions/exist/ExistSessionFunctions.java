package io.github.xqrest.functions.exist;

import static io.github.xqrest.functions.web.SessionFunctions.existing;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.web.SessionFunctions;
import jakarta.servlet.http.HttpSession;
import java.util.Collections;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.value.AnyURIValue;

/** eXist's {@code session:} module. */
record ExistSessionFunctions(Xml xml) {
    Library library() {
        return new Library(Namespaces.exist("session"))
                .returningOnlyData()
                .adopting(
                        new SessionFunctions(xml).library(),
                        Map.of(
                                "get-attribute", "get",
                                "set-attribute", "set",
                                "remove-attribute", "delete",
                                "get-attribute-names", "names",
                                "invalidate", "close",
                                "get-creation-time", "created",
                                "get-last-accessed-time", "accessed"))
                .procedure("create()", Library.Kind.IRREVERSIBLE, SessionFunctions::open)
                .read(
                        "exists() as xs:boolean",
                        call -> Values.bool(existing(call).isPresent()))
                .read(
                        "get-id() as xs:string?",
                        call -> Values.optional(
                                existing(call).map(HttpSession::getId).orElse(null)))
                .procedure(
                        "clear()",
                        Library.Kind.IRREVERSIBLE,
                        call -> existing(call)
                                .ifPresent(session -> Collections.list(session.getAttributeNames())
                                        .forEach(session::removeAttribute)))
                .read(
                        "get-max-inactive-interval() as xs:integer?",
                        call -> existing(call)
                                .<GroundedValue>map(session -> Values.integer(session.getMaxInactiveInterval()))
                                .orElse(Values.EMPTY))
                .procedure(
                        "set-max-inactive-interval($seconds as xs:integer)",
                        Library.Kind.IRREVERSIBLE,
                        call -> SessionFunctions.open(call).setMaxInactiveInterval(call.integer(0, 0)))
                // Sessions are tracked by cookie, so a URL needs no session id.
                .pure("encode-url($url as xs:string) as xs:anyURI", call -> new AnyURIValue(call.string(0)));
    }
}
