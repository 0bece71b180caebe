package io.github.xqrest.engine;

import java.math.BigDecimal;
import net.sf.saxon.lib.ConversionRules;
import net.sf.saxon.om.StandardNames;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.type.AtomicType;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ConversionResult;
import net.sf.saxon.type.Converter;
import net.sf.saxon.type.StringConverter;
import net.sf.saxon.type.ValidationFailure;
import net.sf.saxon.value.BigDecimalValue;
import net.sf.saxon.value.Int64Value;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/** Saxon's rules for casts, with a limit on digits: reading a number takes quadratic time, and cannot be interrupted. */
public final class BoundedNumbers extends ConversionRules {
    private static final int MAX_DIGITS = 20_000;
    private static final int DIGITS_OF_A_LONG = 18;

    public BoundedNumbers(ConversionRules usual) {
        usual.copyTo(this);
    }

    static boolean isTooLong(long characters, AtomicType target) {
        return characters > MAX_DIGITS && isDecimal(target);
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
                if (text.length() <= MAX_DIGITS) {
                    NumericValue quick = target == BuiltInAtomicType.DECIMAL || target == BuiltInAtomicType.INTEGER
                            ? shortNumber(text, target)
                            : null;
                    return quick != null ? quick : fromText.convertString(text);
                }
                ValidationFailure failure =
                        new ValidationFailure("A number can have at most " + MAX_DIGITS + " digits.");
                failure.setErrorCode("FOCA0003");
                return failure;
            }
        };
    }

    /** Parses short numbers such as 12 or 12.50, and returns null for other text. Saxon would go through a String and a BigInteger. */
    private static @Nullable NumericValue shortNumber(UnicodeString text, AtomicType target) {
        int length = text.length32();
        long digits = 0;
        int point = -1;
        for (int at = 0; at < length; at++) {
            int character = text.codePointAt(at);
            if (character == '.' && point < 0) {
                point = at;
            } else if (character >= '0' && character <= '9' && at < DIGITS_OF_A_LONG) {
                digits = digits * 10 + (character - '0');
            } else {
                return null;
            }
        }
        if (digits == 0 || (point < 0) != (target == BuiltInAtomicType.INTEGER)) {
            return null;
        }
        return point < 0
                ? Int64Value.makeIntegerValue(digits)
                : new BigDecimalValue(BigDecimal.valueOf(digits, length - point - 1));
    }
}
