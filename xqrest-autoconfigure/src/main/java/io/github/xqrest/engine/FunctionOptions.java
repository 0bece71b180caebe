package io.github.xqrest.engine;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/** The options that a function was given as a map. An unsupported option is refused by name. */
public final class FunctionOptions {
    private final String function;
    private final Map<String, GroundedValue> values;

    public FunctionOptions(String function, Map<String, GroundedValue> values, String... honoured) {
        this.function = function;
        this.values = values;
        for (String name : values.keySet()) {
            if (!List.of(honoured).contains(name)) {
                throw refusal(
                        name,
                        honoured.length == 0 ? "It takes none." : "It takes: " + String.join(", ", honoured) + ".");
            }
        }
    }

    public @Nullable String text(String name) {
        GroundedValue value = values.get(name);
        return value == null || value.head() == null ? null : Values.joined(value);
    }

    /** Returns the value of a structured option, such as a map, or null. */
    public @Nullable Item item(String name) {
        return values.getOrDefault(name, Values.EMPTY).head();
    }

    public boolean flag(String name) {
        return switch (requireNonNullElse(text(name), "false").strip()) {
            case "true", "yes", "on", "1" -> true;
            case "false", "no", "off", "0" -> false;
            default -> throw refusal(name, "It is true or false.");
        };
    }

    /** Returns zero if the option is absent. */
    public double number(String name) {
        if (Types.cast(requireNonNullElse(text(name), "0"), BuiltInAtomicType.DECIMAL) instanceof NumericValue number
                && number.signum() >= 0) {
            return number.getDoubleValue();
        }
        throw refusal(name, "It is a number that is not negative.");
    }

    public QueryException refusal(String name, String reason) {
        return QueryException.of(
                "xqrest:option",
                function + " does not support the option " + name + "="
                        + values.getOrDefault(name, Values.EMPTY).toShortString() + ". " + reason);
    }
}
