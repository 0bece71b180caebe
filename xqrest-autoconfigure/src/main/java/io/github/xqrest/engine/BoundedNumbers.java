package io.github.xqrest.engine;

import net.sf.saxon.lib.ConversionRules;
import net.sf.saxon.om.StandardNames;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.type.AtomicType;
import net.sf.saxon.type.ConversionResult;
import net.sf.saxon.type.Converter;
import net.sf.saxon.type.StringConverter;
import net.sf.saxon.type.ValidationFailure;
import org.jspecify.annotations.Nullable;

/** Saxon's rules for casts, with a limit on digits: reading a number takes quadratic time, and cannot be interrupted. */
public final class BoundedNumbers extends ConversionRules {
    private static final int MOST_DIGITS = 20_000;

    public BoundedNumbers(ConversionRules usual) {
        usual.copyTo(this);
    }

    static boolean isTooLong(long characters, AtomicType target) {
        return characters > MOST_DIGITS && isDecimal(target);
    }

    private static boolean isDecimal(AtomicType type) {
        return type.getPrimitiveType() == StandardNames.XS_DECIMAL
                || type.getPrimitiveType() == StandardNames.XS_INTEGER;
    }

    @Override
    public @Nullable Converter getConverter(AtomicType source, AtomicType target) {
        Converter usual = super.getConverter(source, target);
        if (!(usual instanceof StringConverter fromText) || !isDecimal(target)) {
            return usual;
        }
        return new StringConverter(this) {
            @Override
            public ConversionResult convertString(UnicodeString text) {
                if (text.length() <= MOST_DIGITS) {
                    return fromText.convertString(text);
                }
                ValidationFailure failure =
                        new ValidationFailure("A number can have at most " + MOST_DIGITS + " digits.");
                failure.setErrorCode("FOCA0003");
                return failure;
            }
        };
    }
}
