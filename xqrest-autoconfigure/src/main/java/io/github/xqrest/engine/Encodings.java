package io.github.xqrest.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriUtils;

/** Detects the encoding of bytes from any source, and decodes them. It raises an error rather than make a doubtful guess. */
public final class Encodings {
    public static final Encoding PLAIN = new Encoding(UTF_8, 0);

    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    /** ISO-2022 looks like ASCII except for this byte. */
    private static final byte ESCAPE = 0x1B;

    private static final Map<String, String> SUPERSETS = Map.ofEntries(
            Map.entry("ISO-8859-1", "windows-1252"),
            Map.entry("Shift_JIS", "windows-31j"),
            Map.entry("GB2312", "GB18030"),
            Map.entry("EUC-KR", "x-windows-949"),
            Map.entry("Big5", "x-windows-950"));
    private static final String ADVICE = " Save it as UTF-8, or name the encoding with a charset in the Content-Type.";

    /** What another code page looks like when read as Windows-1252: runs of accents, or a symbol inside a word. */
    private static final Pattern IMPLAUSIBLE =
            Pattern.compile("[^\\x00-\\x7F\\u00A0]{4}|\\p{L}[‚ƒ„†‡ˆ‰‹›˜”¢£¤¥¦§¨¬¯±³¶¸¹¼½¾×÷]\\p{L}");

    /** @param offset the length of the byte-order mark */
    public record Encoding(Charset charset, int offset) {
        /** Returns the charset to declare for these bytes. With a byte-order mark, UTF-16LE is declared as UTF-16, for example. */
        public Charset label() {
            return offset > 0 && !charset.equals(UTF_8)
                    ? Charset.forName(charset.name().replaceFirst("[LB]E$", ""))
                    : charset;
        }
    }

    private Encodings() {}

    public static Charset named(String name) {
        try {
            return Charset.forName(name.strip().replaceFirst("(?i)^macintosh$", "x-MacRoman"));
        } catch (IllegalArgumentException unknown) {
            throw unreadable("The encoding '" + name + "' is unknown.");
        }
    }

    /** Decodes, and checks that XQuery strings can hold the result. */
    public static String text(byte[] bytes, @Nullable Charset declared) {
        return legal(decode(bytes, detect(bytes, declared, Markup.UNKNOWN)));
    }

    /** Decodes a parameter or a header. Unlike a file, it cannot name its own encoding. */
    public static String field(byte[] bytes, @Nullable Charset declared) {
        if (declared != null) {
            return legal(decode(bytes, checked(bytes, declared)));
        }
        int invalid = firstInvalid(bytes, PLAIN);
        return legal(decode(bytes, invalid < 0 ? PLAIN : asWindows1252(bytes, invalid)));
    }

    /** Like {@link #text}, for a whole file. Form feeds stay, though XML has no such character. */
    public static String file(byte[] bytes, @Nullable Charset declared) {
        return fileIn(bytes, detect(bytes, declared, Markup.UNKNOWN));
    }

    public static String fileIn(byte[] bytes, Encoding encoding) {
        return legalExceptFormFeeds(decode(bytes, encoding));
    }

    public static String legalExceptFormFeeds(String text) {
        legal(text.replace('\f', ' '));
        return text;
    }

    public static String decode(byte[] bytes, Encoding encoding) {
        return new String(bytes, encoding.offset, bytes.length - encoding.offset, encoding.charset);
    }

    public static String legal(String text) {
        int illegal = Values.firstIllegalCharacter(text);
        if (illegal >= 0) {
            throw unreadable("The text has the character U+%04X, which XML and XQuery cannot hold.".formatted(illegal));
        }
        return text;
    }

    /** A byte-order mark comes first, then the charset that the sender has declared, then what the format's parser finds. */
    public static Encoding detect(byte[] bytes, @Nullable Charset declared, Markup markup) {
        ByteOrderMark mark = ByteOrderMark.of(bytes);
        if (mark != null) {
            return valid(bytes, new Encoding(mark.charset(), mark.length()));
        }
        Charset wide = unmarkedWide(bytes);
        if (wide != null && (declared == null || wide.name().matches(declared.name() + "[LB]E"))) {
            return valid(bytes, new Encoding(wide, 0));
        }
        return declared != null ? checked(bytes, declared) : unlabelled(bytes, markup);
    }

    /** Senders who name a standard charset mostly mean its Windows superset. Windows-1252 has letters where ISO-8859-1 has unused controls. */
    private static Encoding checked(byte[] bytes, Charset named) {
        String superset = SUPERSETS.get(named.name());
        if (superset != null && (named.equals(ISO_8859_1) || firstInvalid(bytes, new Encoding(named, 0)) >= 0)) {
            Encoding extended = new Encoding(Charset.forName(superset), 0);
            if (firstInvalid(bytes, extended) < 0) {
                return extended;
            }
        }
        return valid(bytes, new Encoding(named, 0));
    }

    private static Encoding unlabelled(byte[] bytes, Markup markup) {
        int ascii = 0;
        while (ascii < bytes.length && bytes[ascii] >= 0 && bytes[ascii] != ESCAPE) {
            ascii++;
        }
        if (ascii == bytes.length) {
            return PLAIN;
        }
        int invalid = firstInvalid(bytes, PLAIN);
        boolean plainText = markup == Markup.UNKNOWN && invalid < 0 && bytes[ascii] != ESCAPE;
        String own = plainText ? null : markup.encodingOf(bytes);
        return own != null ? checked(bytes, named(own)) : invalid < 0 ? PLAIN : asWindows1252(bytes, invalid);
    }

    /** @param invalid the offset of the first byte that is not UTF-8 */
    private static Encoding asWindows1252(byte[] bytes, int invalid) {
        boolean beganAsUtf8 = IntStream.range(0, invalid).anyMatch(at -> bytes[at] < 0);
        Encoding guess = new Encoding(WINDOWS_1252, 0);
        String text = decode(bytes, guess);
        if (beganAsUtf8
                || text.contains("\uFFFD")
                || text.matches("(?s).*Ã[\\u00A0-\\u00BF].*")
                || IMPLAUSIBLE.matcher(text).find()) {
            throw unreadable("The encoding is unclear: line " + lineOf(bytes, invalid)
                    + " is not UTF-8, and the text does not look like Windows-1252." + ADVICE);
        }
        return guess;
    }

    private static @Nullable Charset unmarkedWide(byte[] bytes) {
        if (bytes.length >= 4
                && bytes.length % 4 == 0
                && bytes[1] == 0
                && bytes[2] == 0
                && (bytes[0] == 0) != (bytes[3] == 0)) {
            return Charset.forName(bytes[0] == 0 ? "UTF-32BE" : "UTF-32LE");
        }
        if (bytes.length < 2 || bytes.length % 2 != 0 || (bytes[0] == 0) == (bytes[1] == 0)) {
            return null;
        }
        return bytes[0] == 0 ? UTF_16BE : UTF_16LE;
    }

    private static Encoding valid(byte[] bytes, Encoding encoding) {
        int invalid = firstInvalid(bytes, encoding);
        if (invalid >= 0) {
            throw unreadable("The text is said to be " + encoding.charset.name() + ", but line "
                    + lineOf(bytes, invalid) + " is not in that encoding." + ADVICE);
        }
        return encoding;
    }

    private static int firstInvalid(byte[] bytes, Encoding encoding) {
        CharsetDecoder decoder = encoding.charset.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes, encoding.offset, bytes.length - encoding.offset);
        CharBuffer scratch = CharBuffer.allocate(1024);
        CoderResult result;
        do {
            result = decoder.decode(in, scratch.clear(), true);
        } while (result.isOverflow());
        return result.isError() ? in.position() : -1;
    }

    private static long lineOf(byte[] bytes, int offset) {
        return 1 + IntStream.range(0, offset).filter(at -> bytes[at] == '\n').count();
    }

    private static QueryException unreadable(String message) {
        return QueryException.of("xqrest:encoding", message);
    }

    /** Removes the byte-order mark that text may still have if it was decoded elsewhere. */
    public static String withoutBom(String text) {
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }

    /** Undoes percent-encoding. Text that is not validly encoded stays as it is. */
    public static String unescaped(String text) {
        try {
            return UriUtils.decode(text, UTF_8);
        } catch (IllegalArgumentException literalPercent) {
            return text;
        }
    }
}
