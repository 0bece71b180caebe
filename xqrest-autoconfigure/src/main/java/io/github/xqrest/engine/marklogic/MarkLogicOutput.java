package io.github.xqrest.engine.marklogic;

import java.util.LinkedHashMap;
import java.util.Map;

/** MarkLogic's serialization options. */
public final class MarkLogicOutput {

    private MarkLogicOutput() {}

    /** Translates the options into standard serialization parameters. Unknown options stay, so that they can be refused by name. */
    public static Map<String, String> asStandard(Map<String, String> options) {
        Map<String, String> standard = new LinkedHashMap<>(options);
        // There are no schemas, so all XML is untyped, and none has attributes by default.
        standard.remove("default-attributes");
        standard.remove("output-sgml-character-entities", "none");
        Map.of("indent-untyped", "indent", "output-encoding", "encoding").forEach((theirs, ours) -> {
            String value = standard.remove(theirs);
            if (value != null) {
                standard.put(ours, value);
            }
        });
        return standard;
    }
}
