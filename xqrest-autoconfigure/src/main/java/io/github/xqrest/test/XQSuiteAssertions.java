package io.github.xqrest.test;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.compile.DeclaredFunction.Annotation;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.functions.common.TestFunctions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.BooleanValue;
import org.jspecify.annotations.Nullable;

/** Checks the outcome of one call against XQSuite's {@code %test:assert…} annotations. Each method returns null if all of them hold. */
record XQSuiteAssertions(CompiledModule module, TestRunner runner, List<Annotation> assertions) {
    static final Set<String> NAMES = Set.of(
            "assertEquals",
            "assertEqualsPermutation",
            "assertEmpty",
            "assertExists",
            "assertTrue",
            "assertFalse",
            "assertXPath",
            "assertError");

    /** The expected text is read as the type of the result. Text nodes with only white space do not count. */
    private static final String EQUALS = """
            declare variable $text as xs:string external;
            declare variable $item as item() external;
            declare function local:compact($node as node()) as node()* {
              typeswitch ($node)
                case document-node() return $node/* ! local:compact(.)
                case element() return element { node-name($node) } { $node/@*, $node/node() ! local:compact(.) }
                case text() return $node[normalize-space()]
                default return $node
            };
            try {
              typeswitch ($item)
                case attribute() return string($item) eq $text
                case node() return deep-equal(parse-xml-fragment($text)/node() ! local:compact(.), local:compact($item))
                case xs:decimal return $item eq xs:decimal($text)
                case xs:float return deep-equal($item, xs:float($text))
                case xs:double return deep-equal($item, xs:double($text))
                case xs:date | xs:dateTime | xs:time | xs:boolean return $item = xs:untypedAtomic($text)
                case function(*) return false()
                default return string($item) eq $text
            } catch err:FORG0001 | err:FODC0006 { false() }""";

    @Nullable
    AssertionError failureOf(GroundedValue result) {
        for (Annotation assertion : assertions) {
            String unmet = unmet(assertion, result);
            if (unmet != null) {
                return TestRunner.failure(
                        TestFunctions.mismatch(unmet, runner.shown(result)), List.of(assertion.origin()));
            }
        }
        return null;
    }

    /** An error is expected if its code contains the text of the assertion, or its description matches it. */
    @Nullable
    AssertionError failureOf(QueryException error, DeclaredFunction function) {
        Annotation expecting = assertions.stream()
                .filter(assertion -> assertion.is(TestFunctions.XQSUITE, "assertError"))
                .findFirst()
                .orElseThrow(() -> TestRunner.reported(error, function));
        String expected = String.join("", expecting.strings());
        return error.code().getDisplayName().contains(expected)
                        || Pattern.compile(expected)
                                .matcher(error.description())
                                .find()
                ? null
                : TestRunner.wrongError(expected, error, "", expecting.origin());
    }

    /** Returns what was expected, or null if the result is that. */
    private @Nullable String unmet(Annotation assertion, GroundedValue result) {
        List<String> texts = assertion.strings();
        List<Item> items = Values.items(result);
        String expected = texts.isEmpty() ? "()" : runner.shown(Values.sequence(assertion.values()));
        return switch (assertion.name().getLocalPart()) {
            case "assertEmpty" -> items.isEmpty() ? null : "()";
            case "assertExists" -> items.isEmpty() ? "any item" : null;
            case "assertTrue" -> Values.isTrue(result) ? null : "true()";
            case "assertFalse" -> Values.isTrue(result) ? "false()" : null;
            case "assertEquals" ->
                texts.size() == items.size()
                                && IntStream.range(0, texts.size()).allMatch(at -> equal(texts.get(at), items.get(at)))
                        ? null
                        : expected;
            case "assertEqualsPermutation" -> isPermutation(texts, items) ? null : expected + ", in any order";
            case "assertXPath" -> matches(assertion, result) ? null : "a match for " + texts.get(0);
            default -> ("error " + String.join("", texts)).strip();
        };
    }

    private boolean equal(String text, Item item) {
        return Values.isTrue(evaluate(EQUALS, Map.of("text", Values.string(text), "item", item)));
    }

    private boolean isPermutation(List<String> texts, List<Item> items) {
        List<String> left = new ArrayList<>(texts);
        return texts.size() == items.size()
                && items.stream()
                        .allMatch(item -> left.stream()
                                .filter(text -> equal(text, item))
                                .findFirst()
                                .map(left::remove)
                                .orElse(false));
    }

    /** The expression sees the prefixes of the module and of the result. A path that starts with a slash starts at the result. */
    private boolean matches(Annotation assertion, GroundedValue result) {
        if (assertion.values().isEmpty()) {
            throw TestRunner.mistake(assertion + " needs an expression.", assertion.origin());
        }
        Map<String, String> prefixes = new TreeMap<>(module.source().prolog().prefixes());
        prefixes.putAll(
                Values.textEntries(evaluate("""
                declare variable $result external;
                map:merge(
                  for $element in $result[. instance of node()]/descendant-or-self::*, $prefix in in-scope-prefixes($element)
                  where not($prefix = ("", "xml"))
                  return map { $prefix: string(namespace-uri-for-prefix($prefix, $element)) })""", Map.of("result", result)).head()));
        String expression = assertion.strings().get(0).strip();
        String query = prefixes.entrySet().stream()
                        .map(prefix -> "declare namespace " + prefix.getKey() + " = "
                                + ModuleSource.literal(prefix.getValue()) + ";")
                        .collect(joining())
                + "declare variable $result external;" + (expression.startsWith("/") ? "$result" : "") + expression;
        GroundedValue found = evaluate(query, Map.of("result", result));
        return found.getLength() == 1 && found.head() instanceof BooleanValue truth
                ? truth.getBooleanValue()
                : found.head() != null;
    }

    private GroundedValue evaluate(String query, Map<String, GroundedValue> variables) {
        return module.codebase().query(query, module.source().uri()).run(variables);
    }
}
