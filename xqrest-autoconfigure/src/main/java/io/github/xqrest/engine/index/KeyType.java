package io.github.xqrest.engine.index;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.StringTokenizer;
import java.util.UUID;
import java.util.function.LongConsumer;
import net.sf.saxon.lib.ConversionRules;
import net.sf.saxon.str.StringView;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ConversionResult;
import net.sf.saxon.value.CalendarValue;
import net.sf.saxon.value.DateTimeValue;
import net.sf.saxon.value.DateValue;
import net.sf.saxon.value.NumericValue;

/**
 * The key type of an index: how values are encoded as keys of {@link #BITS} bits. Equal values have equal keys and, except in {@link
 * #TEXT} and {@link #TOKENS}, a greater value never has a smaller key. Keys are stored, so these rules are part of the store's format.
 */
public enum KeyType {
    TEXT,
    /** Encodes a prefix of the text, for range scans. */
    ORDERED_TEXT,
    NUMBER,
    DATE,
    DATE_TIME,
    /** A value is a list, and has a key for each of its tokens. White space separates them. */
    TOKENS;

    public static final int BITS = 54;

    /** The key of a value that cannot be cast to the domain. Such a node is always a candidate, so that Saxon raises the error. */
    static final long UNCASTABLE = 0;

    /** The key of an element that has a sibling of the same name. */
    static final long REPEATED = 1;

    static final long MIN_KEY = 2;
    static final long MAX_KEY = (1L << BITS) - 1;

    /** Only so many characters count, so that nested elements take no quadratic time. */
    static final int MAX_TEXT_LENGTH = 1024;

    private static final String WHITE_SPACE = " \t\r\n";
    private static final int DROPPED_BITS = Long.SIZE - BITS;
    private static final int BITS_PER_CHARACTER = 7;
    private static final ConversionRules RULES = ConversionRules.DEFAULT;

    /** Hands over the keys of a node's value. A very long list gets the key with which it is always a candidate. */
    void forEachKey(String value, LongConsumer action) {
        if (this != TOKENS) {
            action.accept(keyOf(value));
        } else if (value.length() >= MAX_TEXT_LENGTH) {
            action.accept(UNCASTABLE);
        } else {
            for (StringTokenizer tokens = new StringTokenizer(value, WHITE_SPACE); tokens.hasMoreTokens(); ) {
                action.accept(keyOf(tokens.nextToken()));
            }
        }
    }

    /** Tells whether a text can be one token of a list. */
    static boolean isToken(String text) {
        return !text.isEmpty() && text.chars().noneMatch(character -> WHITE_SPACE.indexOf(character) >= 0);
    }

    long keyOf(String text) {
        if (this == TEXT || this == TOKENS || this == ORDERED_TEXT) {
            return this == ORDERED_TEXT ? firstCharacters(text) : hash(text);
        }
        BuiltInAtomicType type = this == NUMBER
                ? BuiltInAtomicType.DOUBLE
                : this == DATE ? BuiltInAtomicType.DATE : BuiltInAtomicType.DATE_TIME;
        ConversionResult value = text.length() >= MAX_TEXT_LENGTH
                ? null
                : type.getStringConverter(RULES).convertString(StringView.of(text));
        if (value instanceof NumericValue number && !number.isNaN()) {
            return ofNumber(number.getDoubleValue());
        }
        return value instanceof CalendarValue time ? ofTime(time, 0) : UNCASTABLE;
    }

    /** Returns the key of a root element's name. Counts trust this key without a recheck, so collisions must be hard to find. */
    public static long ofName(String name) {
        return bounded(UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).getLeastSignificantBits() & MAX_KEY);
    }

    /** Computes the FNV-1a hash. */
    private static long hash(String text) {
        long hash = 0xcbf29ce484222325L;
        for (int i = 0; i < Math.min(text.length(), MAX_TEXT_LENGTH); i++) {
            hash = (hash ^ text.charAt(i)) * 0x100000001b3L;
        }
        return bounded((hash ^ hash >>> BITS) & MAX_KEY);
    }

    /** Encodes a prefix. All characters beyond ASCII share one code and end the prefix, because the order after them is unknown. */
    private static long firstCharacters(String text) {
        int last = (1 << BITS_PER_CHARACTER) - 1;
        long key = 0;
        boolean ended = false;
        for (int i = 0; i < Long.BYTES; i++) {
            int character = ended || i >= text.length() ? 0 : Math.min(text.charAt(i), last);
            ended |= character == last;
            key = key << BITS_PER_CHARACTER | character;
        }
        return bounded(key >>> (Long.BYTES * BITS_PER_CHARACTER - BITS));
    }

    /** Rounds the key, so that a whole number and the doubles next to it share one key. */
    static long ofNumber(double number) {
        long bits = Double.doubleToLongBits(number);
        long ordered = bits < 0 ? ~bits : bits | Long.MIN_VALUE;
        return bounded((ordered + (1 << (DROPPED_BITS - 1))) >>> DROPPED_BITS);
    }

    static long ofTime(CalendarValue value, int zoneIfNone) {
        DateTimeValue time = value.toDateTime();
        long days = DateValue.getJulianDayNumber(time.getYear(), time.getMonth(), time.getDay());
        long minutes = (days * 24 + time.getHour()) * 60
                + time.getMinute()
                - (time.hasTimezone() ? time.getTimezoneInMinutes() : zoneIfNone);
        return bounded(MAX_KEY / 2 + minutes * 60 + time.getSecond().longValue());
    }

    static long bounded(long key) {
        return Math.max(MIN_KEY, Math.min(MAX_KEY, key));
    }
}
