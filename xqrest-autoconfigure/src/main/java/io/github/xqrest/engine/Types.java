package io.github.xqrest.engine;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import net.sf.saxon.Configuration;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.expr.parser.RoleDiagnostic;
import net.sf.saxon.lib.ConversionRules;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.str.StringView;
import net.sf.saxon.sxpath.IndependentContext;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.AtomicType;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.BuiltInType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.StringConverter;
import net.sf.saxon.type.UnionType;
import net.sf.saxon.type.coercion.CoercionRules;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.QNameValue;
import net.sf.saxon.value.SequenceType;
import net.sf.saxon.value.StringToDouble11;
import org.jspecify.annotations.Nullable;

/** Sequence types, and the conversion of values to them. */
public final class Types {
    /** The version of XQuery from which an integer fits a narrower type if its value does. */
    public static final int NARROWING_RULES = 40;

    private static final ConversionRules XSD_11 = new ConversionRules();

    static {
        XSD_11.setStringToDoubleConverter(StringToDouble11.getInstance());
        XSD_11.setAllowYearZero(true);
    }

    private final Configuration configuration;
    private final Map<String, SequenceType> types = new ConcurrentHashMap<>();

    public Types(Configuration configuration) {
        this.configuration = configuration;
    }

    /** Parses a sequence type; {@code map:map} is the mutable map. */
    public SequenceType parse(String sequenceType) {
        return types.computeIfAbsent(sequenceType, text -> {
            IndependentContext context = new IndependentContext(configuration);
            context.declareNamespace("map", NamespaceUri.of(Namespaces.XDMP_MAP));
            context.declareNamespace("rest", NamespaceUri.of(Namespaces.REST));
            try {
                return configuration.newExpressionParser("XP", false, context).parseSequenceType(text, context);
            } catch (XPathException error) {
                throw QueryException.from(error);
            }
        });
    }

    /** Returns the built-in atomic type with a name such as {@code xs:date}. */
    public static ItemType atomic(String name) {
        if (name.startsWith("xs:")
                && BuiltInType.getSchemaTypeByLocalName(name.substring(3)) instanceof ItemType type) {
            return type;
        }
        throw QueryException.of("err:XPST0051", "There is no atomic type " + name + ".");
    }

    /** Casts text to an atomic type, or returns null if it is not a value of that type. */
    public static @Nullable AtomicValue cast(String text, ItemType type) {
        if (type == BuiltInAtomicType.STRING) {
            return Values.string(text);
        }
        if (type instanceof UnionType) {
            return cast(text, BuiltInAtomicType.DOUBLE);
        }
        if (!(type instanceof AtomicType atomic) || atomic == BuiltInAtomicType.ANY_ATOMIC) {
            return Values.untyped(text);
        }
        StringConverter converter = atomic.getStringConverter(XSD_11);
        if (BoundedNumbers.isTooLong(text.length(), atomic)) {
            return null;
        }
        if (converter == null || atomic.isNamespaceSensitive()) {
            return atomic == BuiltInAtomicType.QNAME && NameChecker.isValidNCName(text)
                    ? new QNameValue("", NamespaceUri.NULL, text)
                    : null;
        }
        return converter.convertString(StringView.of(text)) instanceof AtomicValue value ? value : null;
    }

    /** Whether the item type is derived from {@code xs:integer}, as {@code xs:int} and {@code xs:unsignedLong} are. */
    public static boolean isNarrowInteger(SequenceType type) {
        return type.getPrimaryType() instanceof BuiltInAtomicType atomic
                && atomic != BuiltInAtomicType.INTEGER
                && atomic.getPrimitiveItemType() == BuiltInAtomicType.INTEGER;
    }

    /** Converts arguments as a function call does. */
    public static Sequence[] coerce(
            List<? extends GroundedValue> arguments,
            SequenceType[] parameters,
            Supplier<String> function,
            Configuration configuration)
            throws XPathException {
        Sequence[] coerced = new Sequence[arguments.size()];
        for (int i = 0; i < coerced.length; i++) {
            GroundedValue argument = arguments.get(i);
            int position = i;
            coerced[i] = parameters[i].matches(argument)
                    ? argument
                    : CoercionRules.forVersion(configuration, isNarrowInteger(parameters[i]) ? NARROWING_RULES : 31)
                            .coerce(
                                    argument,
                                    parameters[i],
                                    SequenceType.ANY_SEQUENCE,
                                    configuration,
                                    () -> new RoleDiagnostic(RoleDiagnostic.FUNCTION, function.get(), position),
                                    Loc.NONE);
        }
        return coerced;
    }
}
