package io.github.xqrest.functions.exist;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import org.springframework.util.StringUtils;

/** Parses eXist's notation for serialization options: {@code method=xml indent=no}. */
final class ExistOptions {
    private ExistOptions() {}

    private static Map<String, String> parse(String options) {
        Map<String, String> parsed = new LinkedHashMap<>();
        for (String pair : StringUtils.tokenizeToStringArray(options, " \t\n")) {
            String[] parts = pair.split("=", 2);
            if (parts.length < 2) {
                throw QueryException.of("xqrest:option", "An option is written as name=value, not as " + pair + ".");
            }
            parsed.put(parts[0], parts[1]);
        }
        return parsed;
    }

    static Serialization serialization(String options, Xml xml) {
        return Serialization.of(parse(options), xml);
    }

    /** Drops the parameters that say how a result is written. In eXist too, they do not change the nodes of a transformation. */
    static String withoutOutput(String options) {
        return options.replaceAll(
                "(?<!\\S)(?:method|media-type|indent|encoding|omit-xml-declaration|doctype-\\w+)=\\S*", "");
    }

    /** Checks the options of a function that copies nodes. Returns whether to expand XIncludes, which is the default. */
    static boolean expandsXIncludes(String function, String options) {
        Map<String, GroundedValue> given = new HashMap<>();
        parse(options).forEach((name, value) -> given.put(name, Values.string(value)));
        FunctionOptions checked =
                new FunctionOptions(function, given, "expand-xincludes", "highlight-matches", "add-exist-id", "indent");
        if (!requireNonNullElse(checked.text("add-exist-id"), "none").equals("none")) {
            throw checked.refusal("add-exist-id", "Nodes have no ids here.");
        }
        if (checked.flag("indent")) {
            throw checked.refusal("indent", "The nodes are not serialized.");
        }
        return checked.text("expand-xincludes") == null || checked.flag("expand-xincludes");
    }

    /** Returns whether the matches in the text of elements are to be marked, which is the default. */
    static boolean highlights(String options) {
        return !parse(options).getOrDefault("highlight-matches", "elements").matches("none|attributes");
    }
}
