package io.github.xqrest.functions.expath;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.functions.Binaries;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.value.Base64BinaryValue;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.FloatValue;
import net.sf.saxon.value.IntegerValue;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/** The EXPath Binary module. Its functions take either binary type. */
public final class BinaryFunctions {
    private static final String IN = "$in as xs:anyAtomicType";
    private static final String ORDER = "[, $order as xs:string?]";
    private static final long MAX_BYTES =
            Math.min(Integer.MAX_VALUE - 16, Runtime.getRuntime().maxMemory() / 4);

    private final Library library = new Library(Namespaces.expath("binary"));

    private BinaryFunctions() {}

    public static Library library() {
        BinaryFunctions functions = new BinaryFunctions();
        functions.defineBytes();
        functions.defineNumbers();
        return functions.library;
    }

    /** Defines a function that returns binary, or the empty sequence if its first argument is empty. */
    private void optional(String signature, Function<Call, byte[]> body) {
        library.pure(
                signature + " as xs:base64Binary?",
                call -> call.isEmpty(0) ? Values.EMPTY : Values.binary(body.apply(call)));
    }

    private void defineBytes() {
        optional("hex($digits as xs:string?)", call -> fromDigits(call.string(0), 4));
        optional("octal($digits as xs:string?)", call -> fromDigits(call.string(0), 3));
        optional("bin($digits as xs:string?)", call -> fromDigits(call.string(0), 1));
        optional(
                "part(" + IN + "?, $offset as xs:integer[, $size as xs:integer?])",
                call -> part(call, 1, call.isEmpty(2) ? null : (Long) call.longValue(2, 0)));
        optional("insert-before(" + IN + "?, $offset as xs:integer, $extra as xs:anyAtomicType?)", call -> {
            byte[] rest = part(call, 1, null);
            return joined(List.of(
                    Arrays.copyOf(in(call), in(call).length - rest.length),
                    call.isEmpty(2) ? new byte[0] : Binaries.of(call, 2),
                    rest));
        });
        optional(
                "pad-left(" + IN + "?, $size as xs:integer[, $octet as xs:integer?])",
                call -> joined(List.of(padding(call), in(call))));
        optional(
                "pad-right(" + IN + "?, $size as xs:integer[, $octet as xs:integer?])",
                call -> joined(List.of(in(call), padding(call))));
        optional(
                "encode-string($text as xs:string?[, $encoding as xs:string?])",
                call -> Binaries.encode(call.string(0), charset(call), "bin:conversion-error"));
        optional("not(" + IN + "?)", call -> bitwise(in(call), in(call), (one, same) -> ~one));
        optional("shift(" + IN + "?, $by as xs:integer)", BinaryFunctions::shifted);
        Map.<String, IntBinaryOperator>of(
                        "and", (one, other) -> one & other,
                        "or", (one, other) -> one | other,
                        "xor", (one, other) -> one ^ other)
                .forEach((name, operator) -> library.pure(
                        name + "($a as xs:anyAtomicType?, $b as xs:anyAtomicType?) as xs:base64Binary?",
                        call -> call.isEmpty(0) || call.isEmpty(1)
                                ? Values.EMPTY
                                : Values.binary(bitwise(in(call), Binaries.of(call, 1), operator))));
        library.pure(
                        "length(" + IN + ") as xs:integer",
                        call -> Values.integer(
                                call.item(0) instanceof Base64BinaryValue binary
                                        ? binary.getLengthInOctets()
                                        : in(call).length))
                .pure("to-octets(" + IN + ") as xs:integer*", call -> Binaries.integers(in(call), false))
                .pure(
                        "from-octets($octets as xs:integer*) as xs:base64Binary",
                        call -> Values.binary(
                                joined(Values.each(call.strings(0), number -> new byte[] {octet(number)}))))
                .pure(
                        "join(" + IN + "*) as xs:base64Binary",
                        call -> Values.binary(joined(Values.each(Values.items(call.value(0)), Binaries::of))))
                .pure("find(" + IN + "?, $offset as xs:integer, $search as xs:anyAtomicType) as xs:integer?", call -> {
                    int at = call.isEmpty(0)
                            ? -1
                            : new String(part(call, 1, null), ISO_8859_1)
                                    .indexOf(new String(Binaries.of(call, 2), ISO_8859_1));
                    return at < 0 ? Values.EMPTY : Values.integer(call.longValue(1, 0) + at);
                })
                .pure(
                        "decode-string(" + IN
                                + "?[, $encoding as xs:string?, $offset as xs:integer?, $size as xs:integer?]) as xs:string?",
                        call -> call.isEmpty(0)
                                ? Values.EMPTY
                                : Values.string(Binaries.decode(
                                        part(call, 2, call.isEmpty(3) ? null : (Long) call.longValue(3, 0)),
                                        charset(call),
                                        false,
                                        "bin:conversion-error")));
    }

    private void defineNumbers() {
        library.pure(
                        "pack-double($number as xs:double" + ORDER + ") as xs:base64Binary",
                        call -> pack(Double.doubleToLongBits(number(call).getDoubleValue()), Double.BYTES, call))
                .pure(
                        "pack-float($number as xs:float" + ORDER + ") as xs:base64Binary",
                        call -> pack(Float.floatToIntBits(number(call).getFloatValue()), Float.BYTES, call))
                .pure(
                        "pack-integer($number as xs:integer, $size as xs:integer" + ORDER + ") as xs:base64Binary",
                        call -> Values.binary(
                                ordered(lowest(new BigInteger(call.string(0)), size(call.longValue(1, 0))), call, 2)))
                .pure(
                        "unpack-double(" + IN + ", $offset as xs:integer" + ORDER + ") as xs:double",
                        call -> new DoubleValue(ByteBuffer.wrap(ordered(part(call, 1, (long) Double.BYTES), call, 2))
                                .getDouble()))
                .pure(
                        "unpack-float(" + IN + ", $offset as xs:integer" + ORDER + ") as xs:float",
                        call -> new FloatValue(ByteBuffer.wrap(ordered(part(call, 1, (long) Float.BYTES), call, 2))
                                .getFloat()));
        for (String kind : List.of("", "unsigned-")) {
            library.pure(
                    "unpack-" + kind + "integer(" + IN + ", $offset as xs:integer, $size as xs:integer" + ORDER
                            + ") as xs:integer",
                    call -> {
                        byte[] bytes = ordered(part(call, 1, call.longValue(2, 0)), call, 3);
                        return IntegerValue.makeIntegerValue(
                                kind.isEmpty() && bytes.length > 0 ? new BigInteger(bytes) : new BigInteger(1, bytes));
                    });
        }
    }

    private static NumericValue number(Call call) {
        return (NumericValue) call.item(0);
    }

    private static GroundedValue pack(long bits, int size, Call call) {
        return Values.binary(ordered(lowest(BigInteger.valueOf(bits), size), call, 1));
    }

    private static byte[] in(Call call) {
        return Binaries.of(call, 0);
    }

    private static Charset charset(Call call) {
        return Binaries.charset(call.string(1, "UTF-8"), "bin:unknown-encoding");
    }

    private static byte[] fromDigits(String digits, int bitsEach) {
        byte[] bytes = new byte[(int) (((long) digits.length() * bitsEach + Byte.SIZE - 1) / Byte.SIZE)];
        for (int at = 0; at < digits.length(); at++) {
            char written = digits.charAt(digits.length() - 1 - at);
            int digit = written > 'z' ? -1 : Character.digit(written, 1 << bitsEach);
            if (digit < 0) {
                throw QueryException.of(
                        "bin:non-numeric-character", "'" + written + "' is no digit in base " + (1 << bitsEach) + ".");
            }
            for (long bit = (long) at * bitsEach; digit != 0; bit++, digit >>= 1) {
                bytes[bytes.length - 1 - (int) (bit / Byte.SIZE)] |= (byte) ((digit & 1) << (bit % Byte.SIZE));
            }
        }
        return bytes;
    }

    /** @param size null for all bytes from the offset on */
    private static byte[] part(Call call, int indexOfOffset, @Nullable Long size) {
        byte[] bytes = in(call);
        long offset = call.longValue(indexOfOffset, 0);
        if (size != null && size < 0) {
            throw negative(size);
        }
        if (offset < 0 || offset > bytes.length || (size != null && size > bytes.length - offset)) {
            throw QueryException.of("bin:index-out-of-range", "The binary has " + bytes.length + " bytes.");
        }
        return Arrays.copyOfRange(bytes, (int) offset, size == null ? bytes.length : (int) (offset + size));
    }

    private static QueryException negative(long size) {
        return QueryException.of("bin:negative-size", "The size cannot be " + size + ".");
    }

    private static int size(long size) {
        if (size < 0) {
            throw negative(size);
        }
        if (size > MAX_BYTES) {
            throw QueryException.of("xqrest:limit", size + " bytes are more than a quarter of the heap.");
        }
        return (int) size;
    }

    private static byte[] padding(Call call) {
        byte[] padding = new byte[size(call.longValue(1, 0))];
        Arrays.fill(padding, octet(call.string(2, "0")));
        return padding;
    }

    private static byte octet(String number) {
        if (!number.matches("\\d{1,3}") || Integer.parseInt(number) > 0xFF) {
            throw QueryException.of("bin:octet-out-of-range", "An octet is from 0 to 255, not " + number + ".");
        }
        return (byte) Integer.parseInt(number);
    }

    private static byte[] joined(List<byte[]> parts) {
        ByteBuffer all = ByteBuffer.allocate(
                size(parts.stream().mapToLong(part -> part.length).sum()));
        parts.forEach(all::put);
        return all.array();
    }

    private static byte[] bitwise(byte[] one, byte[] other, IntBinaryOperator operator) {
        if (one.length != other.length) {
            throw QueryException.of(
                    "bin:differing-length-arguments",
                    "The arguments have " + one.length + " and " + other.length + " bytes.");
        }
        byte[] result = new byte[one.length];
        for (int at = 0; at < result.length; at++) {
            result[at] = (byte) operator.applyAsInt(one[at], other[at]);
        }
        return result;
    }

    private static byte[] shifted(Call call) {
        byte[] bytes = in(call);
        long bits = Math.min(Integer.MAX_VALUE, (long) Byte.SIZE * bytes.length);
        return lowest(
                new BigInteger(1, bytes).shiftLeft((int) Math.max(-bits, Math.min(bits, call.longValue(1, 0)))),
                bytes.length);
    }

    private static byte[] lowest(BigInteger number, int size) {
        byte[] all = number.toByteArray();
        byte[] bytes = new byte[size];
        Arrays.fill(bytes, (byte) (number.signum() < 0 ? -1 : 0));
        int kept = Math.min(size, all.length);
        System.arraycopy(all, all.length - kept, bytes, size - kept, kept);
        return bytes;
    }

    private static byte[] ordered(byte[] bytes, Call call, int index) {
        String order = call.string(index, "BE");
        if (order.matches("most-significant-first|big-endian|BE")) {
            return bytes;
        }
        if (!order.matches("least-significant-first|little-endian|LE")) {
            throw QueryException.of(
                    "bin:unknown-significance-order", "The order is big-endian or little-endian, not " + order + ".");
        }
        byte[] reversed = new byte[bytes.length];
        IntStream.range(0, bytes.length).forEach(at -> reversed[at] = bytes[bytes.length - 1 - at]);
        return reversed;
    }
}
