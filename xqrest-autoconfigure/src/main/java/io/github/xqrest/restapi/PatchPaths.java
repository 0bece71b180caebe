package io.github.xqrest.restapi;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.syntax.ModuleSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Evaluates the paths of a patch. A path is checked first, so that it can reach nothing but the document that it is evaluated on. */
record PatchPaths(Codebase codebase) {
    private static final int MAX_LENGTH = 2000;
    private static final Pattern LITERAL = Pattern.compile("\"[^\"]*+\"|'[^']*+'");
    private static final Pattern CALL = Pattern.compile("([^\\s()\\[\\]/@,|=<>!*+]++)\\s*+\\(");

    /** Without these, an expression can have no variable, constructor, comment or function item. */
    private static final Pattern BEYOND_PATHS = Pattern.compile("[${}#;`%?&\"']|\\(:|<[^\\s\\d=.]|=>|=!>");

    private static final Set<String> HARMLESS = Set.of(
            "and",
            "or",
            "node",
            "text",
            "comment",
            "element",
            "attribute",
            "processing-instruction",
            "not",
            "true",
            "false",
            "empty",
            "exists",
            "count",
            "position",
            "last",
            "name",
            "local-name",
            "namespace-uri",
            "lang",
            "string",
            "number",
            "concat",
            "contains",
            "starts-with",
            "ends-with",
            "matches",
            "substring",
            "string-length",
            "normalize-space",
            "lower-case",
            "upper-case",
            "xs:string",
            "xs:integer",
            "xs:int",
            "xs:decimal",
            "xs:double",
            "xs:date",
            "xs:dateTime");

    /** Changes the text of a path outside its string literals. */
    static String outsideLiterals(String path, UnaryOperator<String> change) {
        StringBuilder changed = new StringBuilder();
        int at = 0;
        for (MatchResult literal : LITERAL.matcher(path).results().toList()) {
            changed.append(change.apply(path.substring(at, literal.start()))).append(literal.group());
            at = literal.end();
        }
        return changed + change.apply(path.substring(at));
    }

    /** Throws IllegalArgumentException if the text is more than a path, or selects anything but nodes. */
    List<NodeInfo> select(String path, Map<String, String> prefixes, NodeInfo context) {
        String code = LITERAL.matcher(path).replaceAll(" 0 ");
        if (path.isBlank()
                || path.length() > MAX_LENGTH
                || BEYOND_PATHS.matcher(code).find()) {
            throw new IllegalArgumentException("This is no path of at most " + MAX_LENGTH + " characters: " + path);
        }
        CALL.matcher(code)
                .results()
                .map(call -> call.group(1).replaceFirst("^(fn:|[a-z-]+::)", ""))
                .filter(name -> !HARMLESS.contains(name))
                .findFirst()
                .ifPresent(name -> {
                    throw new IllegalArgumentException("The path of a patch cannot call " + name + ".");
                });
        String prolog = prefixes.entrySet().stream()
                .filter(prefix -> !prefix.getKey().matches("|fn|xs|xml"))
                .map(prefix ->
                        "declare namespace " + prefix.getKey() + " = " + ModuleSource.literal(prefix.getValue()) + ";")
                .collect(joining());
        return Values.each(
                Values.items(evaluate(prolog + "(" + path.replace("&", "&amp;") + ")", Map.of(), context)), item -> {
                    if (!(item instanceof NodeInfo node)) {
                        throw new IllegalArgumentException(
                                "The path " + path + " selects a value, and not a part of the document.");
                    }
                    return node;
                });
    }

    GroundedValue evaluate(String query, Map<String, GroundedValue> variables, @Nullable Item context) {
        CompiledModule module =
                CompileException.raising(() -> codebase.query("xquery version '3.1';" + query, ModuleUris.uri("/")));
        if (!module.onlyReads()) {
            throw new IllegalArgumentException("The path of a patch cannot be an update.");
        }
        return module.run(variables, context);
    }
}
