package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Diagnostics;
import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Profiler;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.index.DeferredPath;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.update.WorkContext;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.StaticContext;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.functions.IntegratedFunctionCall;
import net.sf.saxon.lib.ExtensionFunctionCall;
import net.sf.saxon.lib.ExtensionFunctionDefinition;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Adapts a function of a {@link Library} to Saxon's API for extension functions. */
final class JavaFunction extends ExtensionFunctionDefinition implements SpecialForm.Holder {
    private static final Pattern SIGNATURE = Pattern.compile("([^(]+)\\((.*)\\) as ([^$]+)");
    private static final int MAX_REPEATS = 30;

    private final StructuredQName name;
    private final SequenceType[] parameters;
    private final SequenceType result;
    private final int required;
    private final boolean repeats;
    private final boolean focused;
    private final @Nullable SpecialForm form;
    private final Library.Definition definition;
    private @Nullable String displayName;

    JavaFunction(Library library, Library.Definition definition, Function<String, SequenceType> types) {
        this.focused = library.usesFocus();
        this.form = library.formOf(definition.name());
        Matcher signature = SIGNATURE.matcher(definition.signature());
        if (!signature.matches()) {
            throw new IllegalArgumentException("Not a function signature: " + definition.signature());
        }
        String list = signature.group(2);
        this.name = new StructuredQName("", library.namespace(), signature.group(1));
        this.definition = definition;
        this.repeats = list.contains("...");
        this.required = StringUtils.countOccurrencesOf(list.split("\\[", -1)[0], "$");
        this.parameters = Arrays.stream(
                        list.replaceAll("[\\[\\]]|\\.\\.\\.", "").split("(, )?\\$\\S+ as "))
                .filter(type -> !type.isEmpty())
                .map(types)
                .toArray(SequenceType[]::new);
        this.result = types.apply(signature.group(3));
    }

    @Override
    public @Nullable SpecialForm form() {
        return form;
    }

    @Override
    public StructuredQName getFunctionQName() {
        return name;
    }

    @Override
    public int getMinimumNumberOfArguments() {
        return required;
    }

    @Override
    public int getMaximumNumberOfArguments() {
        return parameters.length + (repeats ? MAX_REPEATS : 0);
    }

    @Override
    public SequenceType[] getArgumentTypes() {
        return parameters;
    }

    @Override
    public SequenceType getResultType(SequenceType[] arguments) {
        return result;
    }

    @Override
    public boolean trustResultType() {
        return true;
    }

    @Override
    public boolean dependsOnFocus() {
        return focused;
    }

    @Override
    public boolean hasSideEffects() {
        return definition.effectful();
    }

    @Override
    public ExtensionFunctionCall makeCallExpression() {
        return new Invocation();
    }

    /** Tells each call its place, and a call without arguments its module too. Other calls learn that from their first argument. */
    static void setCallSitesIn(Expression code, CompilationContext compiling) {
        if (code instanceof IntegratedFunctionCall call && call.getFunction() instanceof Invocation invocation) {
            invocation.place = call.getLocation();
            String base = call.getRetainedStaticContext().getStaticBaseUriString();
            if (call.getArity() == 0 && StringUtils.hasLength(base)) {
                invocation.setSite(base, compiling.isLenient(base));
            }
        }
        UserFunction inline = Expressions.functionItem(code);
        (inline == null ? Expressions.children(code) : List.of(inline.getBody()))
                .forEach(part -> setCallSitesIn(part, compiling));
    }

    private String displayName() {
        if (displayName == null) {
            displayName = Namespaces.PREDECLARED.entrySet().stream()
                            .filter(known -> known.getValue().equals(name.getURI()))
                            .map(known -> known.getKey() + ":")
                            .sorted()
                            .findFirst()
                            .orElse(name.getURI().startsWith(Namespaces.XQREST) ? "" : "Q{" + name.getURI() + "}")
                    + name.getLocalPart();
        }
        return displayName;
    }

    private final class Invocation extends ExtensionFunctionCall {
        private Call.Site site = Call.Site.UNKNOWN;
        private @Nullable Location place;

        @Override
        public void supplyStaticContext(StaticContext context, int locationId, Expression[] arguments) {
            // Saxon may check a call while it compiles another module, so ask the call's own arguments first.
            String base = arguments.length > 0
                    ? arguments[0].getRetainedStaticContext().getStaticBaseUriString()
                    : context.getStaticBaseURI();
            if (StringUtils.hasLength(base)) {
                setSite(
                        base,
                        context instanceof QueryModule module
                                && module.getUserQueryContext() instanceof CompilationContext compiling
                                && compiling.isLenient(base));
            }
        }

        private void setSite(String base, boolean lenient) {
            // A module that ships with xqrest names the application's files from their root.
            site = new Call.Site(
                    base.startsWith(ModuleUris.SCHEME + "-") ? Call.Site.UNKNOWN.baseUri() : base, lenient);
        }

        @Override
        public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
            try {
                return evaluate(context, arguments);
            } catch (Watchdog.Unwind | OutOfMemoryError stop) {
                Diagnostics.noteStop(stop, place, context);
                throw stop;
            }
        }

        private GroundedValue evaluate(XPathContext context, Sequence[] arguments) throws XPathException {
            GroundedValue[] values = new GroundedValue[arguments.length];
            for (int i = 0; i < values.length; i++) {
                values[i] = arguments[i].materialize();
                if (definition.kind().acts()) {
                    DeferredPath.force(values[i], false);
                }
            }
            Watchdog.unwindIfStopped();
            Call call = new Call(values, context, site, WorkContext.currentIfAny(), Evaluator.running());
            try {
                if (definition.kind().preventsRetry()) {
                    WorkContext work = WorkContext.of(call);
                    work.expect(Set.of(definition.kind()));
                    work.markNotRetryable();
                }
                Profiler profiler = definition.effectful() ? call.profiler() : null;
                return profiler == null ? definition.body().call(call) : profiled(call, profiler);
            } catch (UncheckedXPathException error) {
                throw error.getXPathException();
            } catch (RuntimeException error) {
                throw QueryException.raise(withFunctionName(error)).withXPathContext(context);
            }
        }

        private GroundedValue profiled(Call call, Profiler profiler) {
            profiler.enter(new Profiler.Callee(displayName(), null), true);
            try {
                return definition.body().call(call);
            } finally {
                profiler.leave();
            }
        }

        /** Adds the function's name to a "no-request" error. The code that throws the error does not know which function was called. */
        private RuntimeException withFunctionName(RuntimeException failure) {
            if (!(failure instanceof QueryException error)
                    || !error.code().getLocalPart().equals("no-request")
                    || !error.description().startsWith("It ")) {
                return failure;
            }
            return new QueryException(
                    error.code(), displayName() + "()" + error.description().substring("It".length()), error.value());
        }
    }
}
