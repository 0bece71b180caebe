package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Reads MarkLogic's options, which are a map, or an element with a child for each option. */
final class XdmpOptions {
    private XdmpOptions() {}

    static FunctionOptions of(String function, @Nullable Item options, String... supported) {
        Map<String, GroundedValue> named = new LinkedHashMap<>();
        // A map has verifyCert where an element has verify-cert.
        entries(options)
                .forEach((name, value) ->
                        named.put(name.replaceAll("(?<=[a-z])(?=[A-Z])", "-").toLowerCase(Locale.ROOT), value));
        return new FunctionOptions(function, named, supported);
    }

    /** Returns the entries of a map, or the attributes and child elements of an element. */
    static Map<String, GroundedValue> entries(@Nullable Item options) {
        NodeInfo element = Nodes.element(options);
        if (element == null) {
            return Values.entries(options);
        }
        Map<String, GroundedValue> entries = new LinkedHashMap<>();
        Stream.concat(Nodes.attributes(element).stream(), Nodes.elements(element).stream())
                .forEach(option -> entries.merge(option.getLocalPart(), option, Values::concat));
        return entries;
    }

    /** Rejects unsupported string options. An option such as {@code limit=10} is listed as {@code limit=}. */
    static void allowOnly(String function, List<String> given, List<String> supported) {
        for (String option : given) {
            if (!supported.contains(option.replaceFirst("(?s)=.*", "="))) {
                throw QueryException.of(
                        "xqrest:option",
                        function + " does not support the option " + option + ". It takes: "
                                + String.join(", ", supported) + ".");
            }
        }
    }
}
