package io.github.xqrest.roxy;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.StringValue;

/** Roxy's {@code req:} library. */
record RequestHelper(Xml xml, Types types) {
    static final String NAMESPACE = "http://marklogic.com/roxy/request";
    private static final String FILE_NAME = "-filename";

    Library library() {
        return new Library(NAMESPACE)
                .pure(
                        "get($name as xs:string[, $options-or-default as item()*, $options as xs:string*]) as item()*",
                        call -> call.arity() == 3
                                ? call.orDefault(converted(call, call.strings(2)), 1)
                                : converted(call, call.strings(1)))
                .effect("required($name as xs:string[, $options as xs:string*]) as item()*", call -> {
                    GroundedValue value = converted(call, call.strings(1));
                    if (value.head() == null) {
                        throw Router.error(
                                "MISSING-CONTROLLER-PARAM", "The parameter '" + call.string(0) + "' is missing.");
                    }
                    return value;
                })
                .procedure("require-verb($methods as xs:string*)", Library.Kind.REFUSAL, call -> {
                    if (!call.strings(0).contains(Exchange.of(call).request().getMethod())) {
                        throw Router.error(
                                "INVALID-VERB", "The method must be " + String.join(" or ", call.strings(0)) + ".");
                    }
                })
                .pure(
                        "is-ajax-request() as xs:boolean",
                        call -> Values.bool(
                                Exchange.of(call).headers("X-Requested-With").contains("XMLHttpRequest")));
    }

    static GroundedValue sent(Call call, String name) {
        Exchange exchange = Exchange.of(call);
        List<String> named = name.endsWith(FILE_NAME)
                ? exchange.parameters().fileNames(name.substring(0, name.length() - FILE_NAME.length()))
                : List.of();
        return named.isEmpty() ? exchange.parameters().field(name) : Values.strings(named);
    }

    private GroundedValue converted(Call call, List<String> written) {
        String name = call.string(0);
        Map<String, String> options = written.stream()
                .map(option -> option.split("=", 2))
                .filter(pair -> pair.length == 2)
                .collect(Collectors.toMap(pair -> pair[0].strip(), pair -> pair[1].strip(), (first, later) -> first));
        String type = options.getOrDefault("type", "").replaceFirst("[*+?]$", "");
        List<Item> values = new ArrayList<>(Values.items(sent(call, name)));
        if (values.size() > Integer.parseInt(options.getOrDefault("max-count", String.valueOf(Integer.MAX_VALUE)))) {
            throw Router.error(
                    "TOO-MANY-VALUES",
                    "The parameter '" + name + "' may have at most " + options.get("max-count") + " values.");
        }
        if (!type.isEmpty() && (!type.equals("xs:string") || "false".equals(options.get("allow-empty")))) {
            values.removeIf(value -> value instanceof StringValue text && text.isEmpty());
        }
        return Values.sequence(
                type.isEmpty()
                        ? values
                        : values.stream().map(value -> cast(value, type, name)).toList());
    }

    private Item cast(Item value, String type, String name) {
        byte[] upload = Values.bytes(value);
        try {
            String text = upload != null ? Encodings.text(upload, null) : value.getStringValue();
            Item cast = type.equals("xml")
                    ? Nodes.element(xml.parser().parse(text))
                    : Types.cast(text, types.parse(type).getPrimaryType());
            if (cast != null) {
                return cast;
            }
        } catch (QueryException unreadable) {
            throw Router.error(
                    "INVALID-REQUEST-PARAMETER",
                    "The parameter '" + name + "' must be of type " + type + ". " + unreadable.description());
        }
        throw Router.error("INVALID-REQUEST-PARAMETER", "The parameter '" + name + "' must be of type " + type + ".");
    }
}
