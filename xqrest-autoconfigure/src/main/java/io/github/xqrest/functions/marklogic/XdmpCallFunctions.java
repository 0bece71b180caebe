package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.functions.basex.XsltFunctions;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.ObjectValue;
import net.sf.saxon.value.QNameValue;

/** MarkLogic's functions that run other code. All of it runs in the request's own transaction and time limit. */
public final class XdmpCallFunctions {
    /** What {@code xdmp:function} returns where the name alone does not settle the function. */
    private record Overloads(StructuredQName name, List<FunctionItem> functions) {}

    private final XsltFunctions xslt;

    public XdmpCallFunctions(XsltFunctions xslt) {
        this.xslt = xslt;
    }

    public Library library() {
        return new Library(Namespaces.XDMP)
                .effect("function($name as xs:QName[, $module as xs:string?]) as item()", XdmpCallFunctions::function)
                .effect("apply($function as item()[, $argument as item()*...]) as item()*", XdmpCallFunctions::apply)
                .effect(
                        "invoke-function($function as function(*)[, $options as item()?]) as item()*",
                        call -> call.apply((FunctionItem) call.item(0), List.of()))
                .effect(
                        "invoke($module as xs:string[, $variables as item()*, $options as item()?]) as item()*",
                        XdmpCallFunctions::invoke)
                .effect(
                        "eval($query as xs:string[, $variables as item()*, $options as item()?]) as item()*",
                        call -> compiled(() -> Codebase.current().query(call.string(0), URI.create(call.baseUri())))
                                .run(variables(call)))
                .effect(
                        "xslt-eval($stylesheet as node(), $input as node()[, $parameters as item()?, $options as item()?]) as document-node()",
                        this::transform)
                .effect(
                        "xslt-invoke($stylesheet as xs:string, $input as node()[, $parameters as item()?, $options as item()?]) as document-node()",
                        this::transform);
    }

    private static GroundedValue function(Call call) {
        StructuredQName name = ((QNameValue) call.item(0)).getStructuredQName();
        List<FunctionItem> functions = call.isEmpty(1)
                ? call.functionsNamed(name)
                : module(call, 1).functions().stream()
                        .filter(function -> function.name().equals(name) && !function.isPrivate())
                        .map(DeclaredFunction::asItem)
                        .toList();
        return functions.size() == 1 ? functions.get(0) : new ObjectValue<>(new Overloads(name, functions));
    }

    private static GroundedValue apply(Call call) {
        List<GroundedValue> arguments = call.valuesFrom(1);
        List<FunctionItem> candidates = call.item(0) instanceof FunctionItem one
                ? List.of(one)
                : call.item(0) instanceof ObjectValue<?> object && object.getObject() instanceof Overloads several
                        ? several.functions.isEmpty()
                                ? builtIn(several.name, arguments.size(), call)
                                : several.functions
                        : List.of();
        FunctionItem function = candidates.stream()
                .filter(candidate -> candidate.getArity() == arguments.size())
                .findFirst()
                .orElseThrow(() -> QueryException.of(
                        "err:XPST0017", "xdmp:apply found no such function with " + arguments.size() + " arguments."));
        return call.apply(function, arguments);
    }

    private static List<FunctionItem> builtIn(StructuredQName name, int arity, Call call) {
        // The name may come from a client, so it is looked up among the standard functions only.
        GroundedValue found = !name.hasURI(NamespaceUri.FN)
                ? Values.EMPTY
                : Codebase.current()
                        .query(
                                "declare variable $name external; function-lookup($name, " + arity + ")",
                                URI.create(call.baseUri()))
                        .run(Map.of("name", new QNameValue(name, BuiltInAtomicType.QNAME)));
        return Values.items(found).stream().map(FunctionItem.class::cast).toList();
    }

    private static GroundedValue invoke(Call call) {
        CompiledModule module = module(call, 0);
        if (module.source().isLibrary()) {
            throw QueryException.of(
                    "err:XQST0059", call.string(0) + " is a library module. xdmp:invoke runs main modules.");
        }
        return module.run(variables(call));
    }

    private static CompiledModule module(Call call, int index) {
        URI uri = Resources.resolve(call.string(index), call.baseUri());
        ModuleSource source = ModuleUris.isModule(String.valueOf(uri.getPath()))
                ? Codebase.current().source(uri)
                : null;
        if (source == null) {
            throw new QueryException(NamespaceUri.ERR.qName("XQST0059"), "XDMP-MODNOTFOUND", call.value(index));
        }
        return compiled(() -> Codebase.current().compileForOthers(source));
    }

    private static CompiledModule compiled(Supplier<CompiledModule> compile) {
        try {
            return compile.get();
        } catch (CompileException faulty) {
            throw faulty.asError();
        }
    }

    /** A map, or names and values in turn. */
    private static Map<String, GroundedValue> variables(Call call) {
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
        return XsltFunctions.stylesheet(call, 0).transform(xslt.input(call, 1), call.entries(2));
    }
}
