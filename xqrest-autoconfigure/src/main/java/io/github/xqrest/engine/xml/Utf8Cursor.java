package io.github.xqrest.engine.xml;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntPredicate;
import net.sf.saxon.serialize.charcode.XMLCharacterData;

/** A place in the bytes of an XML document, and the characters that have been collected up to it. */
final class Utf8Cursor {
    private static final boolean[] OF_NAME =
            table(unit -> unit > Byte.MAX_VALUE || Character.isLetterOrDigit(unit) || "_-.:".indexOf(unit) >= 0);

    /** Names and texts are mostly so short that a loop over their bytes costs more than its work, so eight are read at once. */
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private static final long ONES = 0x0101010101010101L;
    private static final long TOPS = ONES << 7;

    private static final Map<String, Character> ENTITIES =
            Map.of("lt;", '<', "gt;", '>', "amp;", '&', "quot;", '"', "apos;", '\'');

    /** The least code point that needs one, two or three more bytes. */
    private static final int[] LEAST = {0, 0x80, 0x800, 0x10000};

    final byte[] bytes;
    int at;
    char[] collected = new char[128];
    int length;

    /** The document is malformed, or has something that only a full parser reads. */
    @SuppressWarnings("serial")
    static final class Unusual extends RuntimeException {
        Unusual() {
            super(null, null, false, false);
        }
    }

    Utf8Cursor(byte[] bytes, int start) {
        this.bytes = bytes;
        this.at = start;
    }

    private static boolean[] table(IntPredicate test) {
        boolean[] table = new boolean[256];
        for (int unit = 0; unit < table.length; unit++) {
            table[unit] = test.test(unit);
        }
        return table;
    }

    static void expect(boolean usual) {
        if (!usual) {
            throw new Unusual();
        }
    }

    /** Zero after the end. XML has no such character, so nothing reads on. */
    int peek(int ahead) {
        return at + ahead < bytes.length ? bytes[at + ahead] & 0xff : 0;
    }

    boolean skip(char unit) {
        boolean found = peek(0) == unit;
        at += found ? 1 : 0;
        return found;
    }

    boolean startsWith(String ascii) {
        for (int i = 0; i < ascii.length(); i++) {
            if (peek(i) != ascii.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    boolean skip(String ascii) {
        boolean found = startsWith(ascii);
        at += found ? ascii.length() : 0;
        return found;
    }

    /** The eight bytes from a place on, the first in the lowest bits. */
    long wordAt(int place) {
        return place + Long.BYTES <= bytes.length ? (long) WORDS.get(bytes, place) : lastWord(place);
    }

    private long lastWord(int place) {
        long word = 0;
        for (int i = bytes.length - 1; i >= place; i--) {
            word = word << Byte.SIZE | (bytes[i] & 0xff);
        }
        return word;
    }

    boolean continuesName(int ahead) {
        return OF_NAME[peek(ahead)];
    }

    boolean skipSpace() {
        int start = at;
        for (int unit = peek(0);
                unit <= ' ' && (unit == ' ' || unit == '\n' || unit == '\t' || unit == '\r');
                unit = peek(0)) {
            at++;
        }
        return at > start;
    }

    /** Goes past all that may belong to a name, and returns its hash. */
    int skipName() {
        int hash = 0;
        int end = at;
        for (; end < bytes.length && OF_NAME[bytes[end] & 0xff]; end++) {
            hash = 31 * hash + bytes[end];
        }
        at = end;
        return hash;
    }

    /** Where the bytes from here on stop being printable ASCII that stands for itself. */
    int endOfLiteral(char delimiter) {
        for (int end = at; ; end += Long.BYTES) {
            long word = wordAt(end);
            // A subtraction sets the top bit of the first byte that is too small for it.
            long stops = (word
                            | (word - ONES * ' ')
                            | ((word ^ (ONES * '<')) - ONES)
                            | ((word ^ (ONES * '&')) - ONES)
                            | ((word ^ (ONES * delimiter)) - ONES))
                    & TOPS;
            if (stops != 0) {
                return end + Long.numberOfTrailingZeros(stops) / Byte.SIZE;
            }
        }
    }

    /** Up to the next markup. */
    void collectText() {
        while (true) {
            int end = endOfLiteral(']');
            makeRoom(end - at);
            for (int i = at; i < end; i++) {
                collected[length + i - at] = (char) bytes[i];
            }
            length += end - at;
            at = end;
            if (peek(0) == '<') {
                return;
            }
            expect(!skip("]]>"));
            collect(skip('&') ? reference() : character());
        }
    }

    void collectUntil(String delimiter) {
        while (!skip(delimiter)) {
            collect(character());
        }
    }

    String takeCollected() {
        String text = new String(collected, 0, length);
        length = 0;
        return text;
    }

    String attributeValue() {
        char quote = (char) peek(0);
        expect(quote == '"' || quote == '\'');
        int start = ++at;
        int end = endOfLiteral(quote);
        if (peek(end - start) == quote) {
            at = end + 1;
            return new String(bytes, start, end - start, StandardCharsets.ISO_8859_1);
        }
        while (!skip(quote)) {
            expect(peek(0) != '<');
            collect(skip('&') ? reference() : Math.max(' ', character()));
        }
        return takeCollected();
    }

    /** The next character. Each kind of line end is a line feed. */
    private int character() {
        if (skip('\r')) {
            skip('\n');
            return '\n';
        }
        int first = peek(0);
        int more = first <= Byte.MAX_VALUE ? 0 : first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
        expect(more == 0 || (first >= 0xC0 && first < 0xF8));
        int code = more == 0 ? first : first & (0x3F >> more);
        for (int i = 1; i <= more; i++) {
            expect((peek(i) & 0xC0) == 0x80);
            code = code << 6 | (peek(i) & 0x3F);
        }
        expect(code >= LEAST[more] && XMLCharacterData.isValid10(code));
        at += 1 + more;
        return code;
    }

    /** What follows an ampersand. */
    private int reference() {
        if (!skip('#')) {
            for (Map.Entry<String, Character> entity : ENTITIES.entrySet()) {
                if (skip(entity.getKey())) {
                    return entity.getValue();
                }
            }
            throw new Unusual();
        }
        int radix = skip('x') ? 16 : 10;
        int code = 0;
        while (!skip(';')) {
            int digit = Character.digit(peek(0), radix);
            expect(digit >= 0 && code <= Character.MAX_CODE_POINT);
            code = code * radix + digit;
            at++;
        }
        expect(XMLCharacterData.isValid10(code));
        return code;
    }

    private void collect(int code) {
        makeRoom(2);
        length += Character.toChars(code, collected, length);
    }

    private void makeRoom(int more) {
        if (length + more > collected.length) {
            collected = Arrays.copyOf(collected, Math.max(collected.length + collected.length / 2, length + more));
        }
    }
}
