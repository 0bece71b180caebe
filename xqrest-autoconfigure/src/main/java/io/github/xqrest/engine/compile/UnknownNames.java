package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.engine.syntax.FunctionUse;
import io.github.xqrest.engine.syntax.ModuleParser;
import java.util.List;
import java.util.stream.IntStream;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.XQueryFunction;

/** Says why a name cannot be bound. */
record UnknownNames(FunctionRegistry provided, Imports imports, List<XQueryFunction> declared) {
    private static final int MAX_ARITY = 12;

    Problem variable(StructuredQName name, Origin origin) {
        return new Problem(
                origin,
                "The variable $" + name.getDisplayName() + " is not declared.",
                "Correct its name, or declare it.",
                "XPST0008");
    }

    Problem function(FunctionUse use, ModuleParser caller, Origin origin) {
        String namespace = use.name().getURI();
        String function = use.written() + "#" + use.arity();
        XQueryFunction exact = FunctionUse.declaration(use.name(), use.arity(), caller.module());
        if (exact != null) {
            String file = ModuleUris.pathOf(exact.getSystemId());
            return exact.isPrivate()
                    ? new Problem(
                            origin,
                            "The function " + function + " is private to " + file + ".",
                            "Remove its %private.",
                            "XPST0017")
                    : notImported(function, file, origin);
        }
        List<String> arities = aritiesOf(use, caller);
        if (!arities.isEmpty()) {
            return new Problem(
                    origin,
                    "The function " + use.written() + " takes " + String.join(" or ", arities)
                            + (arities.equals(List.of("1")) ? " argument" : " arguments") + ", not " + use.arity()
                            + ".",
                    "Correct the call.",
                    "XPST0017");
        }
        Unsupported feature = Unsupported.featureOf(
                namespace.replace(Namespaces.UNDECLARED, ""), use.name().getLocalPart());
        if (feature != null) {
            return feature.at(origin, function).withCode("XPST0017");
        }
        if (namespace.startsWith(Namespaces.UNDECLARED)) {
            return new Problem(
                    origin,
                    "Unknown function " + function + ": its prefix is not declared.",
                    use.name().getPrefix().equals("functx")
                            ? Imports.ADD_FUNCTX + " Import it as " + Imports.FUNCTX + "."
                            : "Import the module that has it.",
                    "XPST0081");
        }
        return imports.declaring(use.name())
                .filter(module -> !module.equals(caller.source()))
                .map(module -> notImported(function, module.path(), origin))
                .orElseGet(
                        () -> new Problem(origin, "Unknown function " + function + ".", remedy(namespace), "XPST0017"));
    }

    private static Problem notImported(String function, String file, Origin origin) {
        return new Problem(
                origin,
                "The function " + function + " is declared in " + file + ", which this module does not import.",
                "Import that file.",
                "XPST0017");
    }

    private String remedy(String namespace) {
        if (namespace.startsWith("http://www.w3.org/") && !namespace.equals(Namespaces.LOCAL)) {
            return "Check its name against XQuery 3.1, or declare a function of your own with a prefix, and call that.";
        }
        return provided.provides(namespace) || Namespaces.PREDECLARED.containsValue(namespace)
                ? "Check its name, or supply it as a bean method with @XQueryFunction(namespace = \"" + namespace
                        + "\")."
                : "Check its name, or declare it.";
    }

    private List<String> aritiesOf(FunctionUse use, ModuleParser caller) {
        StructuredQName helper = caller.asHelper(use.name());
        return IntStream.concat(
                        IntStream.range(0, MAX_ARITY)
                                .filter(arity -> FunctionUse.isAvailable(use.name(), arity, caller.module())),
                        declared.stream()
                                .filter(function -> function.getFunctionName().equals(use.name())
                                        || function.getFunctionName().equals(helper))
                                .mapToInt(XQueryFunction::getNumberOfParameters))
                .distinct()
                .sorted()
                .mapToObj(String::valueOf)
                .toList();
    }
}
