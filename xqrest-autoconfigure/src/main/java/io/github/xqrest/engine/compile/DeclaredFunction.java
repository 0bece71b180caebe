package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.syntax.DeclarationParser;
import io.github.xqrest.engine.syntax.ModuleParser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.SequenceType;

/** A function that a module declares. */
public final class DeclaredFunction {
    private final CompiledModule module;
    private final UserFunction compiled;
    private final boolean isPrivate;
    private final Origin origin;
    private final List<Parameter> parameters;
    private final SequenceType[] parameterTypes;
    private final List<Annotation> annotations = new ArrayList<>();
    private final String documentation;
    private final ExpectedEffects effects;
    private final List<Problem> faults;

    public record Parameter(String name, SequenceType type) {}

    public record Annotation(StructuredQName name, List<AtomicValue> values, Origin origin) {
        /** Returns the annotations of any function item. Their origin is empty. */
        public static List<Annotation> of(FunctionItem function) {
            return Values.each(
                    function.getAnnotations(),
                    annotation -> new Annotation(
                            annotation.getAnnotationQName(),
                            List.copyOf(annotation.getAnnotationParameters()),
                            new Origin("", 0)));
        }

        public boolean is(String namespace, String localName) {
            return name.getLocalPart().equals(localName) && name.getURI().equals(namespace);
        }

        public List<String> strings() {
            return values.stream().map(AtomicValue::getStringValue).toList();
        }

        @Override
        public String toString() {
            return "%" + name.getDisplayName();
        }
    }

    DeclaredFunction(
            CompiledModule module,
            XQueryFunction function,
            ModuleParser parser,
            ExpectedEffects effects,
            List<Problem> faults) {
        this.faults = faults;
        this.effects = effects;
        this.module = module;
        this.compiled = function.getUserFunction();
        this.isPrivate = function.isPrivate();
        this.origin = new Origin(parser.source().path(), function.getLineNumber());
        this.parameters = Arrays.stream(function.getParameterDefinitions())
                .map(parameter ->
                        new Parameter(parameter.getVariableQName().getLocalPart(), parameter.getRequiredType()))
                .toList();
        this.parameterTypes = parameters.stream().map(Parameter::type).toArray(SequenceType[]::new);
        function.getAnnotations()
                .forEach(annotation -> annotations.add(new Annotation(
                        annotation.getAnnotationQName(),
                        List.copyOf(annotation.getAnnotationParameters()),
                        parser.originOf(annotation, origin))));
        this.documentation = commentBefore(parser.source().text(), parser.offsetOf(function.getAnnotations()));
    }

    private static String commentBefore(String text, int annotationsOffset) {
        int declare = annotationsOffset < 0 ? -1 : text.lastIndexOf("declare", annotationsOffset);
        int end = declare < 0 ? -1 : text.lastIndexOf(":)", declare);
        if (end < 0 || !text.substring(end + 2, declare).isBlank()) {
            return "";
        }
        int start = text.lastIndexOf("(:", end - 1);
        return start >= 0 && text.startsWith("(:~", start)
                ? text.substring(start + 3, end)
                        .replaceAll("(?m)^[ \\t]*:[ \\t]?", "")
                        .strip()
                : "";
    }

    public CompiledModule module() {
        return module;
    }

    public StructuredQName name() {
        return compiled.getFunctionName();
    }

    /** Whether a name, as written in the module with the URI, refers to this function. */
    public boolean isNamed(StructuredQName written, String moduleUri) {
        boolean own = module.source().uri().toString().equals(moduleUri);
        return name().equals(written)
                ? own || !isPrivate
                : own && name().equals(DeclarationParser.helperName(written, module.source()));
    }

    public boolean isPrivate() {
        return isPrivate;
    }

    public Origin origin() {
        return origin;
    }

    /** Returns the faults that this function can reach. If there are any, a call raises the first. */
    public List<Problem> faults() {
        return faults;
    }

    public List<Parameter> parameters() {
        return parameters;
    }

    public SequenceType resultType() {
        return compiled.getDeclaredResultType();
    }

    public List<Annotation> annotations() {
        return Collections.unmodifiableList(annotations);
    }

    /** Front ends call this method dozens of times for each function. */
    public List<Annotation> annotations(String namespace, String localName) {
        List<Annotation> named = new ArrayList<>();
        for (Annotation annotation : annotations) {
            if (annotation.is(namespace, localName)) {
                named.add(annotation);
            }
        }
        return named;
    }

    /** Returns the text of the xqDoc comment before an annotated function, or an empty string. */
    public String documentation() {
        return documentation;
    }

    /** Whether static analysis finds that this function can change a database. */
    public boolean mayWrite() {
        return !Collections.disjoint(effects.kinds(), Set.of(Library.Kind.UPDATE, Library.Kind.SQL));
    }

    public FunctionItem asItem() {
        return compiled;
    }

    /** Calls the function; arguments are converted as in a call from XQuery. */
    public GroundedValue call(List<? extends GroundedValue> arguments) {
        Codebase codebase = module.codebase();
        return codebase.evaluate(() -> {
            effects.announce();
            try {
                Sequence[] coerced = Types.coerce(
                        arguments,
                        parameterTypes,
                        () -> name().getDisplayName(),
                        codebase.engine().configuration());
                return compiled.call(coerced, module.newController()).materialize();
            } catch (XPathException error) {
                // Saxon leaves some errors without a location, so the function's location stands in.
                throw error.maybeWithLocation(compiled.getLocation());
            } catch (UncheckedXPathException error) {
                throw error.getXPathException().maybeWithLocation(compiled.getLocation());
            }
        });
    }

    @Override
    public String toString() {
        return name().getDisplayName() + "#" + parameters.size();
    }
}
