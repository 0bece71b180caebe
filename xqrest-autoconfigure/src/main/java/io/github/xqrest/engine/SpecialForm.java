package io.github.xqrest.engine;

import java.util.Set;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/**
 * What the compiler has to know of a {@link Library} function beyond its signature. A library declares it, so that the engine need
 * not know any vendor's functions by name. A form applies to static calls only.
 */
public sealed interface SpecialForm {
    /** Evaluates the second argument if the first is true, and otherwise the third. */
    record Conditional() implements SpecialForm {}

    /** Evaluates the second argument only if the first is empty. */
    record Otherwise() implements SpecialForm {}

    /**
     * Reads a clock before the first argument is evaluated, and {@linkplain Call#unpacked packs} the reading into that argument.
     *
     * @param clock the local name of a function of the same library
     */
    record Timed(String clock) implements SpecialForm {}

    /** {@linkplain Call#unpacked Packs} the caller's module URI and local variables into an argument. */
    record InCallersScope(int argument) implements SpecialForm {}

    /**
     * Evaluates the third argument once for each match that the first two give.
     *
     * @param helpers the namespace of {@code matches#2}, which gives a map for each match, and of {@code replaced#3}
     * @param variables the keys of that map. Each is a variable, in the function's namespace, within the third argument
     * @param replaces whether the values go to {@code replaced#3}, each in an array. Otherwise they are the result
     * @param misplaced the message for such a variable in another argument
     */
    record PerMatch(String helpers, Set<String> variables, boolean replaces, String misplaced) implements SpecialForm {}

    /** Runs code that is known only at run time, and so may raise any error. So does a function {@link InCallersScope}. */
    record RunsCode() implements SpecialForm {}

    /** Returns stored documents if it has at most so many arguments. A path that starts at such a call gets its indexes at load. */
    record ListsDocuments(int mostArguments) implements SpecialForm {}

    /** Takes the items of an argument one at a time, by {@link Call#forEach}, so that they need not all be in memory. */
    record Streams(int argument) implements SpecialForm {}

    /** {@linkplain Call#unpacked Packs} a mark into the first argument, by which the function finds the full-text matches made in it. */
    record SeesMatches() implements SpecialForm {}

    /**
     * Is true, or has items, only if nodes of the first argument match a full-text query that the next arguments give.
     *
     * @param arguments how many of the next arguments give the query
     * @param probe is called with those, and wraps a probe for the index. It returns nothing if no index can help
     */
    record TestsText(int arguments, Function<Call, GroundedValue> probe) implements SpecialForm {}

    /** Calls a function item in another transaction. Code that can reach such a function reads the values that its closures capture. */
    record Detaches() implements SpecialForm {}

    /** Gives the form of a function. The object that Saxon holds for a library function implements this interface. */
    interface Holder {
        @Nullable
        SpecialForm form();
    }
}
