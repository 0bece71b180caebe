package io.github.xqrest.functions.basex;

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
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.FunctionItemType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.Cardinality;
import net.sf.saxon.value.QNameValue;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/** BaseX's {@code inspect:} module. */
record InspectFunctions(Xml xml) {
    Library library() {
        return new Library(Namespaces.basex("inspect"))
                .pure("context() as element(context)", call -> {
                    TreeBuilder tree = xml.tree().start("context");
                    CompiledModule.around(call).forEach(module -> declarations(module, tree));
                    return tree.end().element();
                })
                .effect(
                        "functions([$source as xs:string?]) as function(*)*",
                        call -> Values.sequence((call.isEmpty(0) ? CompiledModule.around(call) : List.of(module(call)))
                                .stream()
                                        .flatMap(module -> module.functions().stream())
                                        .filter(function -> !function.isPrivate())
                                        .map(function -> call.asValue(function.asItem()))
                                        .toList()))
                .pure("function($function as function(*)) as element(function)", this::function)
                .pure(
                        "function-annotations($function as function(*)?) as map(xs:QName, xs:anyAtomicType*)",
                        InspectFunctions::annotations)
                .pure("module($source as xs:string) as element(module)", call -> {
                    CompiledModule module = module(call);
                    TreeBuilder tree = xml.tree()
                            .start("module")
                            .attribute("prefix", module.source().prolog().modulePrefix())
                            .attribute("uri", module.source().prolog().namespace());
                    declarations(module, tree);
                    return tree.end().element();
                })
                .pure("type($value as item()*) as xs:string", this::type);
    }

    private static CompiledModule module(Call call) {
        ModuleRoots.Entry file = Codebase.of(call)
                .engine()
                .resources()
                .roots()
                .findAlsoOnDisk(Resources.resolve(call.string(0), call.baseUri()));
        ModuleSource source = file == null ? null : Codebase.of(call).source(file.uri());
        if (source == null || !ModuleUris.isModule(source.path())) {
            throw QueryException.of("err:FODC0002", "There is no module " + call.string(0) + " in the module roots.");
        }
        return CompileException.raising(() -> Codebase.of(call).compileForOthers(source));
    }

    private static void declarations(CompiledModule module, TreeBuilder tree) {
        module.variables()
                .forEach(variable -> typed(named(tree.start("variable"), variable.name()), variable.type())
                        .attribute("external", variable.external())
                        .end());
        module.functions().forEach(function -> describe(function.asItem(), function, tree));
    }

    private GroundedValue function(Call call) {
        FunctionItem item = (FunctionItem) call.item(0);
        DeclaredFunction declared = CompiledModule.around(call).stream()
                .flatMap(module -> module.functions().stream())
                .filter(function -> function.name().equals(item.getFunctionName())
                        && function.parameters().size() == item.getArity())
                .findFirst()
                .orElse(null);
        return describe(item, declared, xml.tree()).element();
    }

    private static TreeBuilder describe(FunctionItem item, @Nullable DeclaredFunction declared, TreeBuilder tree) {
        StructuredQName name = item.getFunctionName();
        tree.start("function");
        if (name != null && !name.hasURI(NamespaceUri.ANONYMOUS)) {
            named(tree, name);
        }
        tree.attribute("external", false);
        Map<String, List<String>> tags = tags(declared == null ? "" : declared.documentation());
        FunctionItemType type = item.getFunctionItemType();
        for (int position = 0; position < item.getArity(); position++) {
            String parameter = declared == null
                    ? null
                    : declared.parameters().get(position).name();
            typed(tree.start("argument").attribute("name", parameter), type.getArgumentTypes()[position]);
            tags.getOrDefault("param", List.of()).stream()
                    .map(text -> text.replaceFirst("^\\$", "").split("\\s+", 2))
                    .filter(words -> words[0].equals(parameter) && words.length > 1)
                    .forEach(words -> tree.text(words[1]));
            tree.end();
        }
        DeclaredFunction.Annotation.of(item).forEach(annotation -> {
            named(tree.start("annotation"), annotation.name());
            annotation
                    .values()
                    .forEach(value -> tree.start("literal")
                            .attribute("type", value.getItemType().getDisplayName())
                            .text(value.getStringValue())
                            .end());
            tree.end();
        });
        tags.forEach((tag, texts) -> texts.stream()
                .filter(text -> !tag.equals("param") && !tag.equals("return"))
                .forEach(text -> tree.leaf("", tag, text)));
        return typed(tree.start("return"), type.getResultType())
                .text(String.join(" ", tags.getOrDefault("return", List.of())))
                .end()
                .end();
    }

    /** Splits an xqDoc comment by tag. The text before the first tag is the description. */
    private static Map<String, List<String>> tags(String comment) {
        Map<String, List<String>> tags = new LinkedHashMap<>();
        for (String part : comment.split("(?m)^\\s*(?=@[a-zA-Z]+\\s)", -1)) {
            String[] words = (part.matches("(?s)@[a-zA-Z]+\\s.*") ? part.substring(1) : "description " + part)
                    .strip()
                    .split("\\s+", 2);
            if (words.length > 1) {
                tags.computeIfAbsent(words[0], key -> new ArrayList<>()).add(words[1]);
            }
        }
        return tags;
    }

    private static TreeBuilder named(TreeBuilder tree, StructuredQName name) {
        return tree.attribute("name", name.getDisplayName()).attribute("uri", name.getURI());
    }

    private static TreeBuilder typed(TreeBuilder tree, SequenceType type) {
        String occurrence = Cardinality.getOccurrenceIndicator(type.getCardinality());
        boolean none = type == SequenceType.EMPTY_SEQUENCE;
        return tree.attribute("type", none ? "empty-sequence()" : shown(type.getPrimaryType()))
                .attribute("occurrence", none || occurrence.isEmpty() ? null : occurrence);
    }

    private static String shown(ItemType type) {
        String name = type.toString().replace("Q{}", "");
        // Saxon's notation for a choice of types is not valid in XQuery 3.1.
        return !name.startsWith("(")
                ? name
                : UType.ANY_ATOMIC.subsumes(type.getUType())
                        ? "xs:anyAtomicType"
                        : UType.XNODE.subsumes(type.getUType()) ? "node()" : "item()";
    }

    private static GroundedValue annotations(Call call) {
        Map<AtomicValue, GroundedValue> all = new LinkedHashMap<>();
        if (call.optionalItem(0) instanceof FunctionItem function) {
            DeclaredFunction.Annotation.of(function)
                    .forEach(annotation -> all.merge(
                            new QNameValue(annotation.name(), BuiltInAtomicType.QNAME),
                            Values.sequence(annotation.values()),
                            Values::concat));
        }
        return Values.mapOf(all);
    }

    private GroundedValue type(Call call) {
        GroundedValue value = call.value(0);
        return Values.string(
                value.head() == null
                        ? "empty-sequence()"
                        : shown(SequenceTool.getItemType(
                                        value, xml.configuration().getTypeHierarchy()))
                                + (value.getLength() > 1 ? "+" : ""));
    }
}
