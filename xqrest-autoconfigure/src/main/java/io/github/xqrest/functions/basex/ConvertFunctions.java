package io.github.xqrest.functions.basex;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.content.ElementNames;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.common.Utilities;
import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.charset.Charset;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.List;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.DateTimeValue;
import net.sf.saxon.value.DayTimeDurationValue;
import net.sf.saxon.value.HexBinaryValue;

/** BaseX's {@code convert:} module. */
final class ConvertFunctions {
    private ConvertFunctions() {}

    static Library library() {
        Library library = new Library(Namespaces.basex("convert"))
                .pure(
                        "binary-to-string($value as xs:anyAtomicType[, $encoding as xs:string?, $fallback as xs:boolean?]) as xs:string",
                        call -> Values.string(
                                Binaries.decode(Binaries.of(call, 0), charset(call), call.isTrue(2), "convert:string")))
                .pure(
                        "string-to-base64($value as xs:string[, $encoding as xs:string?]) as xs:base64Binary",
                        call -> Values.binary(encoded(call)))
                .pure(
                        "string-to-hex($value as xs:string[, $encoding as xs:string?]) as xs:hexBinary",
                        call -> new HexBinaryValue(encoded(call)))
                .pure(
                        "binary-to-integers($value as xs:anyAtomicType) as xs:integer*",
                        call -> Binaries.integers(Binaries.of(call, 0), false))
                .pure(
                        "binary-to-bytes($value as xs:anyAtomicType) as xs:byte*",
                        call -> Values.sequence(Values.each(
                                Values.texts(Binaries.integers(Binaries.of(call, 0), true)),
                                text -> requireNonNull(Types.cast(text, BuiltInAtomicType.BYTE)))))
                .pure("integer-to-base($value as xs:integer, $base as xs:integer) as xs:string", Utilities::toBase)
                .pure("integer-from-base($value as xs:string, $base as xs:integer) as xs:integer", Utilities::fromBase)
                .pure(
                        "integer-to-dateTime($milliseconds as xs:integer) as xs:dateTime",
                        call -> DateTimeValue.fromJavaInstant(Instant.ofEpochMilli(call.longValue(0, 0))))
                .pure(
                        "dateTime-to-integer($value as xs:dateTime) as xs:integer",
                        call -> Values.integer(
                                instantOf((DateTimeValue) call.item(0)).toEpochMilli()))
                .pure(
                        "integer-to-dayTime($milliseconds as xs:integer) as xs:dayTimeDuration",
                        call -> DayTimeDurationValue.fromMilliseconds(call.longValue(0, 0)))
                .pure(
                        "dayTime-to-integer($value as xs:dayTimeDuration) as xs:integer",
                        call -> Values.integer(((DayTimeDurationValue) call.item(0))
                                .getTotalSeconds()
                                .multiply(BigDecimal.valueOf(1000))
                                .setScale(0, RoundingMode.DOWN)
                                .longValueExact()))
                .pure(
                        "encode-key($key as xs:string[, $lax as xs:boolean?]) as xs:string",
                        call -> Values.string(ElementNames.encode(call.string(0), call.isTrue(1))))
                .pure(
                        "decode-key($key as xs:string[, $lax as xs:boolean?]) as xs:string",
                        call -> Values.string(Encodings.legal(ElementNames.decode(call.string(0), call.isTrue(1)))));
        // Up to BaseX 8, these functions were named bytes-to-base64 and bytes-to-hex.
        for (String from : List.of("integers", "bytes")) {
            library.pure(
                            from + "-to-base64($values as xs:integer*) as xs:base64Binary",
                            call -> Values.binary(bytes(call)))
                    .pure(
                            from + "-to-hex($values as xs:integer*) as xs:hexBinary",
                            call -> new HexBinaryValue(bytes(call)));
        }
        return library;
    }

    /** A value without a time zone is taken to be in the machine's zone, which is XQuery's implicit time zone. */
    static Instant instantOf(DateTimeValue value) {
        return value.hasTimezone()
                ? value.toJavaInstant()
                : value.toLocalDateTime()
                        .toInstant(OffsetDateTime.now(ZoneId.systemDefault()).getOffset());
    }

    private static Charset charset(Call call) {
        return Binaries.charset(call.string(1, "UTF-8"), "convert:encoding");
    }

    private static byte[] encoded(Call call) {
        return Binaries.encode(call.string(0), charset(call), "convert:binary");
    }

    private static byte[] bytes(Call call) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        call.strings(0).forEach(number -> bytes.write(new BigInteger(number).intValue()));
        return bytes.toByteArray();
    }
}
