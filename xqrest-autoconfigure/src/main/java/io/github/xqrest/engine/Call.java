package io.github.xqrest.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import net.sf.saxon.Controller;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.functions.hof.UserFunctionReference;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.ObjectValue;
import net.sf.saxon.value.SequenceType;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** One call of a {@link Library} function. An argument that was left out reads as the empty sequence. */
public final class Call {
    /** Marks an array in which the parser has packed an argument together with other values that the function needs. */
    public static final GroundedValue PACKED = Values.string("\uFFFF");

    private final GroundedValue[] arguments;
    private final XPathContext context;
    private final Site site;
    private final @Nullable Object work;
    private final @Nullable Object codebase;

    public record Site(String baseUri, boolean lenient) {
        public static final Site UNKNOWN = new Site(ModuleUris.uri("/").toString(), false);
    }

    /** The compiled code that a call is part of. */
    public interface Program {
        List<FunctionItem> functionsNamed(StructuredQName name, String moduleUri);

        /** Whether a declared function can reach a function that refuses requests. */
        boolean mayRefuse(String functionKey);
    }

    public Call(
            GroundedValue[] arguments,
            XPathContext context,
            Site site,
            @Nullable Object work,
            @Nullable Object codebase) {
        this.work = work;
        this.codebase = codebase;
        this.arguments = arguments;
        this.context = context;
        this.site = site;
    }

    /**
     * Returns the unit of work or the codebase that the call belongs to, or null. This package cannot name their types, so each of those
     * types has a method {@code of(Call)}, as has the HTTP exchange.
     */
    public <T> @Nullable T find(Class<T> type) {
        return type.isInstance(work) ? type.cast(work) : type.isInstance(codebase) ? type.cast(codebase) : null;
    }

    public int arity() {
        return arguments.length;
    }

    public GroundedValue value(int index) {
        return index < arguments.length ? arguments[index] : Values.EMPTY;
    }

    public List<GroundedValue> valuesFrom(int index) {
        return List.of(arguments).subList(index, arguments.length);
    }

    /**
     * Returns the values that the parser has {@linkplain #PACKED packed} into an argument, followed by the argument itself. In a dynamic
     * call nothing is packed.
     */
    public List<GroundedValue> unpacked(int index) {
        if (value(index).head() instanceof ArrayItem array
                && array.arrayLength() > 1
                && array.get(0) instanceof StringValue mark
                && mark.getStringValue().equals(Values.joined(PACKED))) {
            return Values.each(array.members(), member -> member).subList(1, array.arrayLength());
        }
        return List.of(value(index));
    }

    /** The value that stands for a {@linkplain SpecialForm.Streams streamed} argument, which has not been evaluated yet. */
    public interface Feed {
        void forEach(Consumer<Item> action) throws XPathException;
    }

    /** Hands over the items of an argument. If the argument is streamed, this call evaluates it. */
    public void forEach(int index, Consumer<Item> action) {
        if (value(index) instanceof ObjectValue<?> wrapped && wrapped.getObject() instanceof Feed feed) {
            try {
                feed.forEach(action);
            } catch (XPathException error) {
                throw new UncheckedXPathException(error);
            }
        } else {
            Values.items(value(index)).forEach(action);
        }
    }

    public boolean isEmpty(int index) {
        return value(index).head() == null;
    }

    public Item item(int index) {
        return requireNonNull(optionalItem(index));
    }

    public @Nullable Item optionalItem(int index) {
        return value(index).head();
    }

    public NodeInfo node(int index) {
        return (NodeInfo) item(index);
    }

    public String string(int index) {
        return string(index, "");
    }

    public String string(int index, String fallback) {
        return requireNonNullElse(optionalString(index), fallback);
    }

    public @Nullable String optionalString(int index) {
        Item item = optionalItem(index);
        return item == null ? null : Values.text(item);
    }

    public List<String> strings(int index) {
        return Values.texts(value(index));
    }

    public int integer(int index, int fallback) {
        return optionalItem(index) instanceof NumericValue number ? (int) number.getDoubleValue() : fallback;
    }

    /** Returns an {@code xs:integer} argument without rounding. Throws if it does not fit a long. */
    public long longValue(int index, long fallback) {
        if (isEmpty(index)) {
            return fallback;
        }
        try {
            return Long.parseLong(string(index));
        } catch (NumberFormatException tooLarge) {
            throw QueryException.of(
                    "err:FOAR0002", "The number " + StringUtils.truncate(string(index)) + " is too large.");
        }
    }

    public boolean isTrue(int index) {
        return Values.isTrue(value(index));
    }

    public Map<String, GroundedValue> entries(int index) {
        return Values.entries(optionalItem(index));
    }

    public Map<String, String> options(int index) {
        return Values.textEntries(optionalItem(index));
    }

    /** Returns the value, or the argument at {@code index} if the value is empty. */
    public GroundedValue orDefault(GroundedValue value, int index) {
        return value.head() == null ? value(index) : value;
    }

    /** Returns the static base URI of the calling module. */
    public String baseUri() {
        return site.baseUri;
    }

    /** Returns an object that is the same for all calls from one place in the code, and for no others. */
    public Object site() {
        return site;
    }

    /** Whether the calling module's dialect treats a missing document as the empty sequence. */
    public boolean isLenient() {
        return site.lenient;
    }

    public GroundedValue apply(FunctionItem function, List<GroundedValue> values) {
        if (function.getArity() != values.size()) {
            throw QueryException.of(
                    "err:FOAP0001",
                    "The function takes " + function.getArity() + " arguments, not " + values.size() + ".");
        }
        try {
            SequenceType[] types = function.getFunctionItemType().getArgumentTypes();
            // The function needs a context of its own, or it would overwrite its caller's variables.
            return function.call(
                            function.makeNewContext(context, null),
                            Types.coerce(values, types, () -> "", context.getConfiguration()))
                    .materialize();
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
    }

    /**
     * Makes a declared function fit to be a value. Saxon's higher-order functions would run the bare function in their caller's
     * frame, where it overwrites the caller's variables.
     */
    public FunctionItem asValue(FunctionItem declared) {
        return new UserFunctionReference.BoundUserFunction(
                declared, declared.getArity(), null, declared::export, context.getController());
    }

    /** Returns the context item. The library must have declared {@link Library#usingFocus}. */
    public @Nullable Item focus() {
        return context.getContextItem();
    }

    /** Returns null in a stylesheet. */
    public @Nullable Program program() {
        return context.getController().getExecutable() instanceof Program program ? program : null;
    }

    /** Returns the running program's functions with this name, in any arity, that are public or belong to the calling module. */
    public List<FunctionItem> functionsNamed(StructuredQName name) {
        Program program = program();
        return program == null ? List.of() : program.functionsNamed(name, baseUri());
    }

    /** Evaluates the wanted global variables of a module in the running program. */
    public Map<StructuredQName, GroundedValue> globalVariables(String moduleUri, Predicate<StructuredQName> wanted) {
        Map<StructuredQName, GroundedValue> values = new HashMap<>();
        for (GlobalVariable variable :
                context.getController().getExecutable().getTopLevelPackage().getGlobalVariableList()) {
            if (moduleUri.equals(variable.getSystemId()) && wanted.test(variable.getVariableQName())) {
                try {
                    values.put(variable.getVariableQName(), variable.evaluateVariable(context));
                } catch (XPathException error) {
                    throw new UncheckedXPathException(error);
                }
            }
        }
        return values;
    }

    /** Returns the value that is cached under the name, and computes it on first use. It lasts as long as the global variables do. */
    public GroundedValue cached(String name, Supplier<GroundedValue> first) {
        Controller run = context.getController();
        if (run.getUserData(Call.class, name) == null) {
            run.setUserData(Call.class, name, first.get());
        }
        return (GroundedValue) run.getUserData(Call.class, name);
    }

    /** Replaces a {@linkplain #cached cached} value, and returns the earlier one. Null stands for none. */
    public static @Nullable GroundedValue exchangeCached(
            XPathContext context, String name, @Nullable GroundedValue value) {
        GroundedValue earlier = (GroundedValue) context.getController().getUserData(Call.class, name);
        context.getController().setUserData(Call.class, name, value);
        return earlier;
    }

    /** Returns the error of the innermost {@code catch} clause that is running, or null. */
    public @Nullable XPathException caught() {
        XPathContext frame = context;
        while (frame != null && frame.getCurrentException() == null) {
            frame = frame.getCaller();
        }
        return frame == null ? null : frame.getCurrentException();
    }

    /** Returns Saxon's record of the running program, which has the values of the global variables. */
    public Controller controller() {
        return context.getController();
    }

    /** Returns null unless the call is part of a request that is being profiled. */
    public @Nullable Profiler profiler() {
        return work instanceof Diagnostics.Holder holder ? holder.diagnostics().profiler() : null;
    }
}
