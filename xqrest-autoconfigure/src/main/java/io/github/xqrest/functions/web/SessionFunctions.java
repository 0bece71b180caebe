package io.github.xqrest.functions.web;

import io.github.xqrest.content.JavaValues;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.functions.SessionValue;
import jakarta.servlet.http.HttpSession;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Optional;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.StringValue;

/** BaseX's {@code session:} module, on the HttpSession. Only {@code set} and {@code id} start a session. */
public record SessionFunctions(Xml xml) {
    public Library library() {
        return new Library(Namespaces.basex("session"))
                .returningOnlyData()
                .read("get($name as xs:string[, $default as item()*]) as item()*", this::get)
                .procedure("set($name as xs:string, $value as item()*)", Library.Kind.IRREVERSIBLE, this::set)
                .procedure(
                        "delete($name as xs:string)",
                        Library.Kind.IRREVERSIBLE,
                        call -> existing(call).ifPresent(session -> session.removeAttribute(call.string(0))))
                .procedure(
                        "close()",
                        Library.Kind.IRREVERSIBLE,
                        call -> existing(call).ifPresent(HttpSession::invalidate))
                .read(
                        "names() as xs:string*",
                        call -> Values.strings(existing(call)
                                .map(session -> Collections.list(session.getAttributeNames()))
                                .orElseGet(ArrayList::new)))
                .effect("id() as xs:string", call -> Values.string(open(call).getId()))
                .effect("created() as xs:dateTime?", call -> time(call, HttpSession::getCreationTime))
                .effect("accessed() as xs:dateTime?", call -> time(call, HttpSession::getLastAccessedTime));
    }

    private GroundedValue time(Call call, Function<HttpSession, Long> epochMillis) {
        return JavaValues.fromJava(existing(call).map(epochMillis).map(Instant::ofEpochMilli), xml);
    }

    private GroundedValue get(Call call) {
        Object stored = existing(call)
                .map(session -> session.getAttribute(call.string(0)))
                .orElse(null);
        return call.orDefault(
                stored instanceof SessionValue value ? value.restore(xml) : JavaValues.fromJava(stored, xml), 1);
    }

    public void set(Call call) {
        GroundedValue value = call.value(1);
        boolean plainString = value.getLength() == 1
                && value.head() instanceof StringValue text
                && text.getItemType() == BuiltInAtomicType.STRING;
        Object stored = plainString ? call.string(1) : SessionValue.of(value, xml);
        open(call).setAttribute(call.string(0), stored);
    }

    public static Optional<HttpSession> existing(Call call) {
        return Optional.ofNullable(Exchange.of(call).request().getSession(false));
    }

    /** Returns the request's session, and starts one if there is none. */
    public static HttpSession open(Call call) {
        return Exchange.of(call).request().getSession();
    }
}
