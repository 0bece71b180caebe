package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.functions.QueryLog;
import io.github.xqrest.functions.common.Utilities;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.value.BigDecimalValue;

/** BaseX's {@code prof:} module. Output that BaseX would print goes to the log. */
record ProfFunctions(QueryLog log) {
    private static final List<String> UNITS = List.of("b", "kB", "MB", "GB", "TB", "PB");

    Library library() {
        return new Library(Namespaces.basex("prof"))
                .with(new SpecialForm.Timed("current-ns"), "time", "track")
                .effect("current-ms() as xs:integer", call -> Values.integer(System.currentTimeMillis()))
                .effect("current-ns() as xs:integer", call -> Values.integer(System.nanoTime()))
                .action("sleep($milliseconds as xs:integer)", Utilities::sleep)
                .action("void($input as item()*)", call -> {})
                .action(
                        "dump($input as item()*[, $label as xs:string?])",
                        call -> log.write(call, "info", Values.concat(call.value(1), call.value(0))))
                .pure("human($bytes as xs:integer) as xs:string", call -> Values.string(human(call.longValue(0, 0))))
                .effect("time($input as item()*[, $label as xs:string?]) as item()*", call -> {
                    String time = String.format(Locale.ROOT, "%.2f ms", milliseconds(call));
                    log.write(call, "info", Values.string(call.string(1) + time));
                    return call.unpacked(0).get(1);
                })
                .effect("track($input as item()*[, $options as map(*)?]) as map(*)", ProfFunctions::track);
    }

    /** Returns how long the first argument took to evaluate. The parser has packed the start time into that argument. */
    private static double milliseconds(Call call) {
        List<GroundedValue> packed = call.unpacked(0);
        if (packed.size() == 1) {
            throw QueryException.of(
                    "xqrest:unsupported",
                    "prof:time and prof:track can time an expression only where they are called by name.");
        }
        return (System.nanoTime() - Long.parseLong(Values.joined(packed.get(0)))) / 1e6;
    }

    private static GroundedValue track(Call call) {
        FunctionOptions options = new FunctionOptions("prof:track", call.entries(1), "time", "value", "memory");
        if (options.flag("memory")) {
            throw options.refusal("memory", "Requests share the heap, so the number would say nothing.");
        }
        Map<String, GroundedValue> result = new LinkedHashMap<>();
        result.put("time", new BigDecimalValue(BigDecimal.valueOf(milliseconds(call))));
        result.put("value", call.unpacked(0).get(1));
        result.keySet().removeIf(name -> options.text(name) != null && !options.flag(name));
        return Values.map(result);
    }

    private static String human(long bytes) {
        double size = bytes;
        int unit = 0;
        while (size >= 10_000 && unit < UNITS.size() - 1) {
            size /= 1024;
            unit++;
        }
        return Math.round(size) + " " + UNITS.get(unit);
    }
}
