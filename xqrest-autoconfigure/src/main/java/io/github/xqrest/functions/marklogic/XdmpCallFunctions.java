package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.marklogic.MarkLogicDialect;
import io.github.xqrest.engine.marklogic.SyntaxFunctions;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.functions.CallerScope;
import io.github.xqrest.functions.QuerySource;
import io.github.xqrest.functions.common.XsltArguments;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.ObjectValue;
import net.sf.saxon.value.QNameValue;
import org.jspecify.annotations.Nullable;

/** MarkLogic's functions that run other code. All of it runs in the request's own transaction and time limit. */
record XdmpCallFunctions(XsltArguments xslt) {
    private static final String DIALECT = MarkLogicDialect.VERSION;
    private static final Pattern ASSIGNMENT = Pattern.compile("\\bxdmp:set\\s*\\(");

    /** The result of {@code xdmp:function} if the name does not identify exactly one function. */
    private record Overloads(StructuredQName name, List<FunctionItem> functions, boolean written) {}

    Library library() {
        return new Library(Namespaces.XDMP)
                .with(new SpecialForm.RunsCode(), "apply", "eval", "invoke", "invoke-function")
                .effect("function($name as xs:QName[, $module as xs:string?]) as item()", call -> function(call, false))
                .effect("apply($function as item()[, $argument as item()*...]) as item()*", XdmpCallFunctions::apply)
                .effect("invoke-function($function as function(*)[, $options as item()?]) as item()*", call -> {
                    options("xdmp:invoke-function", call, 1);
                    return call.apply((FunctionItem) call.item(0), List.of());
                })
                .effect(
                        "invoke($module as xs:string[, $variables as item()*, $options as item()?]) as item()*",
                        XdmpCallFunctions::invoke)
                .effect(
                        "eval($query as xs:string[, $variables as item()*, $options as item()?]) as item()*",
                        XdmpCallFunctions::eval)
                .action("rethrow()", XdmpCallFunctions::rethrow)
                .pure("eager($value as item()*) as item()*", call -> call.value(0))
                .pure("function-name($function as item()) as xs:QName?", XdmpCallFunctions::nameOf)
                .effect(
                        "xslt-eval($stylesheet as node(), $input as node()[, $parameters as item()?, $options as item()?]) as document-node()",
                        this::transform)
                .effect(
                        "xslt-invoke($stylesheet as xs:string, $input as node()[, $parameters as item()?, $options as item()?]) as document-node()",
                        this::transform);
    }

    /** Returns the functions that see their caller's prefixes, variables and context item. */
    static Library inScope() {
        return new Library(Namespaces.XDMP)
                .usingFocus()
                .effect(
                        "value($expression as item()*[, $prefixes as item()?, $context as item()?]) as item()*",
                        XdmpCallFunctions::value)
                .effect(
                        "unpath($path as item()*[, $prefixes as item()?, $context as item()?]) as item()*",
                        XdmpCallFunctions::value)
                .with(new SpecialForm.InCallersScope(0), "value", "unpath");
    }

    private static GroundedValue value(Call call) {
        CallerScope scope = new CallerScope(call, 0);
        StringBuilder prolog = new StringBuilder(call.isLenient() ? "xquery version '" + DIALECT + "'; " : "");
        call.options(1).forEach((prefix, namespace) -> {
            if (!NameChecker.isValidNCName(prefix)) {
                throw QueryException.of("err:XPST0081", "'" + prefix + "' cannot be a prefix.");
            }
            prolog.append("declare namespace " + prefix + " = " + ModuleSource.literal(namespace) + "; ");
        });
        List<@Nullable Item> context = Collections.singletonList(call.isEmpty(2) ? call.focus() : call.item(2));
        List<Item> results = new ArrayList<>();
        for (String expression : Values.texts(scope.argument())) {
            if (ASSIGNMENT.matcher(expression).find()) {
                throw QueryException.of(
                        "err:XPST0003", "xdmp:value sees copies of its caller's variables, so it cannot use xdmp:set.");
            }
            results.addAll(
                    Values.items(scope.evaluate(QuerySource.written(prolog + expression, call), Map.of(), context)));
        }
        return Values.sequence(results);
    }

    private static GroundedValue eval(Call call) {
        URI base = URI.create(call.baseUri());
        String version = Objects.toString(options("xdmp:eval", call, 2).text("default-xquery-version"), "app-server")
                .strip();
        boolean keepsOwn = ModuleSource.of(base, call.string(0)).prolog().version() != null
                || (version.equals("app-server") && !call.isLenient());
        String text = (keepsOwn
                        ? ""
                        : "xquery version " + ModuleSource.literal(version.replace("app-server", DIALECT)) + "; ")
                + call.string(0);
        return CompileException.raising(() -> Codebase.of(call).query(text, base))
                .run(variables(call));
    }

    /** Rejects the options for another database, user, timestamp or module root. Transaction options are ignored, as there is only one. */
    private static FunctionOptions options(String function, Call call, int index) {
        return XdmpOptions.of(
                function,
                call.optionalItem(index),
                "isolation",
                "prevent-deadlocks",
                "transaction-mode",
                "update",
                "commit",
                "ignore-amps",
                "default-xquery-version");
    }

    private static void rethrow(Call call) {
        XPathException caught = call.caught();
        if (caught == null) {
            throw QueryException.of("xdmp:RETHROW", "xdmp:rethrow() is called outside a catch clause.");
        }
        throw new UncheckedXPathException(caught);
    }

    private static GroundedValue nameOf(Call call) {
        StructuredQName name =
                call.item(0) instanceof ObjectValue<?> object && object.getObject() instanceof Overloads several
                        ? several.name
                        : call.item(0) instanceof FunctionItem function ? function.getFunctionName() : null;
        return name == null || name.hasURI(NamespaceUri.ANONYMOUS)
                ? Values.EMPTY
                : new QNameValue(name, BuiltInAtomicType.QNAME);
    }

    /** Returns the function that the parser calls in place of {@code xdmp:function} if the name is written in the code. */
    static Library forWrittenNames() {
        return new Library(SyntaxFunctions.NAMESPACE)
                .effect("written-function($name as xs:QName) as item()", call -> function(call, true));
    }

    private static GroundedValue function(Call call, boolean written) {
        StructuredQName name = ((QNameValue) call.item(0)).getStructuredQName();
        List<FunctionItem> functions = call.isEmpty(1)
                ? call.functionsNamed(name)
                : module(call, 1).functions().stream()
                        .filter(function -> function.isNamed(name, call.baseUri()))
                        .map(DeclaredFunction::asItem)
                        .toList();
        return functions.size() == 1
                ? call.asValue(functions.get(0))
                : new ObjectValue<>(new Overloads(name, functions, written));
    }

    private static GroundedValue apply(Call call) {
        List<GroundedValue> arguments = call.valuesFrom(1);
        List<FunctionItem> candidates = call.item(0) instanceof FunctionItem one
                ? List.of(one)
                : call.item(0) instanceof ObjectValue<?> object && object.getObject() instanceof Overloads several
                        ? several.functions.isEmpty() ? builtIn(several, arguments.size(), call) : several.functions
                        : List.of();
        FunctionItem function = candidates.stream()
                .filter(candidate -> candidate.getArity() == arguments.size())
                .findFirst()
                .orElseThrow(() -> QueryException.of(
                        "err:XPST0017", "xdmp:apply found no such function with " + arguments.size() + " arguments."));
        return call.apply(function, arguments);
    }

    private static List<FunctionItem> builtIn(Overloads named, int arity, Call call) {
        StructuredQName name = named.name;
        // A name that may come from a client is looked up among the standard functions only.
        GroundedValue found = !named.written && !name.hasURI(NamespaceUri.FN)
                ? Values.EMPTY
                : Codebase.of(call)
                        .query(
                                "declare variable $name external; function-lookup($name, " + arity + ")",
                                URI.create(call.baseUri()))
                        .run(Map.of("name", new QNameValue(name, BuiltInAtomicType.QNAME)));
        return Values.items(found).stream().map(FunctionItem.class::cast).toList();
    }

    private static GroundedValue invoke(Call call) {
        options("xdmp:invoke", call, 2);
        return mainModule(call).run(variables(call));
    }

    static CompiledModule mainModule(Call call) {
        CompiledModule module = module(call, 0);
        if (module.source().isLibrary()) {
            throw QueryException.of(
                    "err:XQST0059", call.string(0) + " is a library module. Only a main module can be run.");
        }
        return module;
    }

    private static CompiledModule module(Call call, int index) {
        URI uri = Resources.resolve(call.string(index), call.baseUri());
        ModuleSource source = ModuleUris.isModule(String.valueOf(uri.getPath()))
                ? Codebase.of(call).source(uri)
                : null;
        if (source == null) {
            throw new QueryException(NamespaceUri.ERR.qName("XQST0059"), "XDMP-MODNOTFOUND", call.value(index));
        }
        return CompileException.raising(() -> Codebase.of(call).compileForOthers(source));
    }

    /** Reads the external variables, which are a map, or alternating names and values. */
    static Map<String, GroundedValue> variables(Call call) {
        List<Item> items = Values.items(call.value(1));
        if (items.size() == 1) {
            return call.entries(1);
        }
        Map<String, GroundedValue> variables = new HashMap<>();
        for (int i = 0; i < items.size(); i += 2) {
            if (!(items.get(i) instanceof QNameValue name) || i + 1 == items.size()) {
                throw QueryException.of(
                        "err:XPTY0004", "External variables are a map, or a QName and one value for each.");
            }
            variables.put(name.getClarkName(), items.get(i + 1));
        }
        return variables;
    }

    private GroundedValue transform(Call call) {
        options("xdmp:xslt-invoke or xslt-eval", call, 3);
        return XsltArguments.stylesheet(call, 0).transform(xslt.input(call, 1), call.entries(2));
    }
}
